"""Primavera P6 and MS Project files: two readers, one network, and its way into a plan."""
