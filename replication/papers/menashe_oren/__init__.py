"""Menashe-Oren and Bocquier (2024)."""
