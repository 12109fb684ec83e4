"""Bonded elastic layers, on bedrock or on a half-space.

``spectrum`` solves the stack for each wavenumber, ``harmonics`` names the radial functions of a point force, and
``green`` tabulates them. ``kernel`` integrates that table over a load, at the places that ``sampling`` chooses.

In its own layer a load's closed form carries the singular edges, and the table holds only the smooth rest. On a
boundary, and for a pile, the table holds the whole field, and the samples crowd towards the edges instead.
"""
