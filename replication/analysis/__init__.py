"""The models with labels: region names, ages, units and pandas objects."""
