"""When routines fall due, and the jobs that they become."""
