"""The rows of a tile: each holds one quantity at all its points."""

X, Y, Z = range(3)  # always float64
XX, YY, ZZ, XY, XZ, YZ = range(3, 9)  # the sum over the loads
UX, UY, UZ = XX, YY, ZZ  # the same rows, when the sum is of displacements
TOTAL = 6  # offset from a row of the loads' sum to that of the effective stress
FRICTION, COHESION, SIGMA_1, SIGMA_2, SIGMA_3 = range(15, 20)
TAU_MAX, VON_MISES, MEAN_STRESS, TAU_PLANE, PRINCIPAL_ANGLE, YIELD_RATIO, OBLIQUITY = range(20, 27)
SLOPE = 24  # offset from a row of the loads' sum to that of its slope at a joint; see ``limits``
STRAIN = 30  # offset from a row of the loads' sum to that of its strain
ROWS = 39
UNSLOPED = (1 << (SLOPE + XX)) - 1  # a bit for every row but the slopes

EMPTY, LEVEL = 1, 2  # flags of a tile: no load is in its sum yet; all its points share y and z
