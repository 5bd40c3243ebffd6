"""Builds the book, and serves its notebooks and pages."""
