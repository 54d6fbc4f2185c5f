"""Replacement policies: what one routine costs at each interval."""
