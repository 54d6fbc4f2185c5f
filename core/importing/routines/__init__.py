"""Lists of PMs, read as routines."""
