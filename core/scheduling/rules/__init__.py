"""The rules that a schedule must keep, and its prices."""
