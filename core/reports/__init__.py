"""A schedule for others to read or load: hand-outs, an Excel report and a flat CSV."""
