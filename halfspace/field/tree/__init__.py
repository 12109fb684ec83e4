"""Sums over many loads to a tolerance, in a time that grows with the points plus the loads, and not their product.

A load's field is smooth over any box of points that is small beside its distance from the load's edges. So it is
evaluated at that box's Chebyshev nodes alone. The series is handed down a tree of ever smaller boxes, and takes up
more loads on the way. Only what is still near at a leaf is evaluated at the points. From afar, a cluster of loads is
in turn replaced by point forces at its own nodes. Both steps only call the kernels, so they serve every load.

``site`` holds the loads and ``points`` the points. ``walk`` pairs them, with ``series`` and ``leaves`` for the work.
"""
