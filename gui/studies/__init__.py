"""The one frame in which every study runs, and its pictures and tables."""
