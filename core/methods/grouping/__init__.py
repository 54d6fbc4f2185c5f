"""Which routines to do together, since they share set-ups, and when they then fall due."""
