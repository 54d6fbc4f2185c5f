"""The exact method, which proves the best schedule of a small plan."""
