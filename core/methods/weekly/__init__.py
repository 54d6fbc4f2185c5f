"""From one week to the next: the baseline, compliance, rolling over and scenarios."""
