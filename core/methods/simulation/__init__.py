"""A schedule, a crew or a production run, played many times."""
