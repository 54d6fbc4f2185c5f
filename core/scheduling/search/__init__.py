"""The compiled search. `driver` is its plain Python face."""
