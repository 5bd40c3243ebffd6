"""Compares a published value with a computed one, and gives the verdict."""
