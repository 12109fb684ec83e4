"""The increase in stress along many verticals under many loads, to a tolerance.

Along a vertical, only the few loads beside it are steep. All others are smooth, so the tree gives them at depths that
all verticals share, and a series in z then stands for them. So a vertical needs breaks only at its neighbours' planes.
"""
