"""A schedule for others to read or load: an Excel report and a flat CSV."""
