"""The Gantt chart: a grid of jobs, their bars, and the crews' loads under them."""
