"""Loads and ground, as plain data."""
