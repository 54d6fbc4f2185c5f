"""The editors for the plan's sheets."""
