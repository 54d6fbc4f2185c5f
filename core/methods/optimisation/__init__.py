"""One review of the routines: intervals and grouping together, on one cost model."""
