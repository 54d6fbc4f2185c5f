"""The imported list again, with the schedule's dates in it."""
