"""The studies, one to a file. `catalogue` lists them."""
