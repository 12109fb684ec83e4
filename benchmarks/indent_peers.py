"""Published solvers of the same contact: not periodic, on a square map of side 1, with a contact modulus of 1.

Each call starts from the heights, as ours does, and gives the pressure. It may be stopped after some iterations.
"""

import numpy as np

try:
    import tamaas
except ImportError:
    tamaas = None

try:
    from ContactMechanics import FreeFFTElasticHalfSpace
    from ContactMechanics.Optimization import constrained_conjugate_gradients
    from SurfaceTopography import Topography
except ImportError:
    FreeFFTElasticHalfSpace = None


def indent_peers(height, force, approach, residual, tamaas_tolerance):
    """Calls by peer. Each has its own measure of the error, which is set so that it stops at about that residual."""
    height = height - height.max()

    def with_tamaas(iterations=10_000):
        tamaas.set_log_level(tamaas.LogLevel.error)
        model = tamaas.ModelFactory.createModel(tamaas.model_type.basic_2d, [1.0, 1.0], list(height.shape))
        model.E, model.nu = 1.0, 0.0
        tamaas.ModelFactory.registerNonPeriodic(model, "dcfft")
        solver = tamaas.PolonskyKeerRey(model, height, tamaas_tolerance)
        solver.setIntegralOperator("dcfft")
        solver.max_iter = iterations
        solver.solve(force)
        return np.array(model.traction).reshape(height.shape)

    def with_contact_mechanics(iterations=10_000):
        body, surface = FreeFFTElasticHalfSpace(height.shape, 1.0, (1.0, 1.0)), Topography(height, (1.0, 1.0))
        found = constrained_conjugate_gradients(
            body, surface, external_force=force, pentol=residual * approach, maxiter=iterations
        )
        return found.jac * height.size if found.success else None

    calls = {"tamaas": with_tamaas} if tamaas else {}
    return calls | ({"ContactMechanics": with_contact_mechanics} if FreeFFTElasticHalfSpace else {})
