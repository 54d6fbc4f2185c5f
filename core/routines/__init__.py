"""Routines: how often each is worth doing, which go together, and when they fall due."""
