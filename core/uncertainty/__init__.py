"""What chance does to a plan: breakdowns, overruns, failures and too few stops."""
