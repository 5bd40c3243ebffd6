"""Figures 1 to 6: the regimes of both models, and the trajectory of each quantity in them."""
