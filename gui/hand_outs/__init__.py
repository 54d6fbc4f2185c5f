"""Hand-outs on paper: their dialog, its preview, and the drawing of their pages."""
