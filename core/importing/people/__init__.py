"""Reads a roster into the People of a plan."""
