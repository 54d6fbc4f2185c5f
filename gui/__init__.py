"""The window. It shows the plan and edits it; all the thinking is in the core."""
