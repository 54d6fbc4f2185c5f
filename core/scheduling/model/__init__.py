"""The plan as the scheduler sees it, and what a schedule occupies."""
