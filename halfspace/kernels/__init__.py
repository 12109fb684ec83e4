"""Jitted arithmetic on numbers and arrays. Nothing here knows xarray or the model classes."""
