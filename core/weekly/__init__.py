"""The weekly routine: backlog, baseline, compliance, rolling on, and scenarios."""
