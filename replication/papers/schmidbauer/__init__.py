"""Schmidbauer, Rösch and Erkol (2012)."""
