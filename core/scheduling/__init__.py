"""Scheduling: the rules, their prices, the search, and the reasons for what it finds."""
