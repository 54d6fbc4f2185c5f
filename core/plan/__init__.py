"""The plan: its records, what they mean on the clock, and edits to them."""
