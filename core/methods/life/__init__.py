"""How long parts live, and fitting that to their records."""
