"""The Schedule tab: the Gantt chart, the load histograms and the panels beside them."""
