"""Roots, quadrature, diffusion and geometry on plain arrays. Nothing here knows a load or a soil."""
