"""Tests of the paper's sentences, equations and worked illustrations."""
