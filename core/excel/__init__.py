"""The workbook: reading it, and saving into it without disturbing anything else."""
