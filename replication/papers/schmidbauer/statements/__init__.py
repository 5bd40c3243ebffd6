"""Tests of the paper's sentences, on the example, the theorem, the countries and the contours."""
