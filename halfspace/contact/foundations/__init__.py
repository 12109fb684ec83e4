"""Rigid footings and rafts on layered ground.

The pressure is uniform in each of a footing's ``cells``, which crowd towards its edge. Over each cell the ground
settles on average as the footing does, unless it has lifted off or reached its cap. A ``mesh`` holds a footing's
cells with the compliances of the ground and of its ``plate``, ``pressing`` solves one footing, and ``interaction``
passes settlements between them. ``solving`` repeats that on finer meshes, which gives the error.
"""
