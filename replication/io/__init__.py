"""Reads and checks users' tables, and writes results."""
