"""The same formulas as halfspace's kernels, as a capable user would write them in NumPy, JAX, Numba and C.

They use the same reduced algebra, in real arithmetic, and skip the special points and all checks of input.
The peers of the sliding sphere and of many forces are published packages instead.
"""

import ctypes
import functools
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from math import pi
from pathlib import Path

import numba
import numpy as np
from numba.extending import register_jitable

try:
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)
except ImportError:
    jax = None

try:
    from ContactMechanics.ReferenceSolutions import Hertz
except ImportError:
    Hertz = None

try:
    import fmm3dpy
except ImportError:
    fmm3dpy = None

THREADS = numba.config.NUMBA_NUM_THREADS
TENSOR = [f"sigma_{pair}" for pair in ("xx", "yy", "zz", "yz", "xz", "xy")]


@register_jitable
def _pick(condition, a, b):
    return a if condition else b


def formulas(xp, where):
    """The formulas by name, on the functions of an array module."""
    sqrt, atan2, log, copysign = xp.sqrt, xp.arctan2, xp.log, xp.copysign

    def buried_strip(x, z, arguments):
        p, b, x0, depth, nu = arguments
        g = 1 / (2 * (1 - nu))
        e, k, t = (1 - 2 * nu) * g, p / (2 * pi), depth / b
        x, z = (x - x0) / b, z / b
        d, s, m = z - t, z + t, (x + 1) * (x - 1)
        tz, lever = 8 * g * k * t * z, 2 * g * k * s + 4 * e * k * z
        l1, r1, l2, r2 = (x + 1) ** 2 + d * d, (x - 1) ** 2 + d * d, (x + 1) ** 2 + s * s, (x - 1) ** 2 + s * s
        direct, image = 1 / (l1 * r1), 1 / (l2 * r2)
        a2, b2 = (s * s - m) * image, 2 * s * x * image
        c2, e2 = a2 * a2 - b2 * b2, a2 * b2
        t1, t2 = atan2(2 * d, d * d + m), atan2(2 * s, s * s + m)
        deviator = 2 * g * k * d * (d * d - m) * direct + lever * a2 + tz * (2 * x * e2 + s * c2)
        xx = k * (1 - 2 * e) * t1 + k * (1 + 2 * e) * t2 + 8 * g * k * t * a2 - deviator
        xz = 4 * g * k * d * d * x * direct + (lever - 4 * g * k * t) * b2 - tz * (x * c2 - 2 * s * e2)
        return xx, k * (t1 + t2) + deviator, xz + 0.5 * e * k * log(l1 * r2 / (r1 * l2))

    def rigid_strip(x, z, arguments):
        p, a, x0 = arguments
        q, x, z = 2 * p / pi, (x - x0) / a, z / a
        re, im = z * z + (1 - x) * (1 + x), 2 * z * x
        modulus = sqrt(re * re + im * im)
        large, inverse = sqrt(0.5 * (modulus + abs(re))), 1 / modulus
        small, cut = 0.5 * abs(im) / large, re < 0
        u, v = where(cut, small, large) * inverse, copysign(where(cut, large, small), x) * inverse
        weight = q * z * inverse * inverse
        cube_re, cube_im = (re * u - im * v) * weight, (re * v + im * u) * weight
        mean, deviator = q * u, z * cube_re + x * cube_im
        return mean - deviator, mean + deviator, z * cube_im - x * cube_re

    def rectangle(x, y, z, arguments):
        """Newmark's corner formula: cheaper for array libraries than the sum over edges, as x and y separate."""
        p, width, length, x0, y0 = arguments
        total = 0.0
        for i in (-1, 1):
            for j in (-1, 1):
                u, v = i * (x0 - x) + width / 2, j * (y0 - y) + length / 2
                ratio = u * v / sqrt((u * u + z * z) + v * v)
                total = total + xp.arctan(ratio / z) + ratio * (z / (u * u + z * z) + z / (v * v + z * z))
        return p / (2 * pi) * total

    return {"buried_strip": buried_strip, "rigid_strip": rigid_strip, "rectangle": rectangle}


@functools.cache
def _c_library():
    compiler = shutil.which("gcc")
    if compiler is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder) / "peers.so"
        flags = ["-O3", "-march=native", "-ffast-math", "-fopenmp", "-fPIC"]
        source, built = Path(__file__).with_suffix(".c"), library.with_suffix(".o")
        try:
            subprocess.run([compiler, *flags, "-c", source, "-o", built], check=True)
            # Linked without -ffast-math, which would switch off subnormal numbers in the whole process.
            subprocess.run([compiler, "-shared", "-fopenmp", built, "-o", library, "-lmvec", "-lm"], check=True)
        except subprocess.CalledProcessError:
            return None
        return ctypes.CDLL(str(library))


def _outputs(x, z):
    return [np.empty((len(z), len(x))) for _ in range(3)]


def _in_c(name, x, z, arguments, out):
    pointers = [ctypes.c_void_p(array.ctypes.data) for array in (x, z, *out)]
    sizes = [ctypes.c_long(len(x)), ctypes.c_long(len(z))]
    getattr(_c_library(), name)(*sizes, *pointers, *map(ctypes.c_double, arguments))
    return out


def section_peers(name, x, z, arguments):
    """Calls by peer, each giving sigma_xx, sigma_zz and sigma_xz on the grid."""
    point = numba.njit(formulas(np, _pick)[name], error_model="numpy", fastmath=True)

    @numba.njit(parallel=True, error_model="numpy", fastmath=True)
    def loop(x, z, arguments, xx, zz, xz):
        for j in numba.prange(len(z)):
            for i in range(len(x)):
                xx[j, i], zz[j, i], xz[j, i] = point(x[i], z[j], arguments)

    def in_numba():
        out = _outputs(x, z)
        loop(x, z, arguments, *out)
        return out

    peers = {"NumPy": lambda: formulas(np, np.where)[name](x, z[:, None], arguments), "Numba prange": in_numba}
    if jax:
        jitted, jx, jz = jax.jit(formulas(jnp, jnp.where)[name]), jnp.asarray(x), jnp.asarray(z[:, None])
        peers["JAX"] = lambda: jax.block_until_ready(jitted(jx, jz, arguments))
    if _c_library():
        peers["C"] = lambda: _in_c(name, x, z, arguments, _outputs(x, z))
    return peers


def reusing_peers(name, x, z, arguments):
    """The same for the peers that can write into the same arrays again."""
    return {"C": functools.partial(_in_c, name, x, z, arguments, _outputs(x, z))} if _c_library() else {}


def plan_peers(x, y, z, rectangles):
    """Calls by peer, each giving sigma_zz under many rectangles."""
    rectangle = formulas(np, np.where)["rectangle"]
    peers = {"NumPy": lambda: [sum(rectangle(x, y[:, None], z, arguments) for arguments in rectangles)]}
    if jax:
        traced = formulas(jnp, jnp.where)["rectangle"]

        @jax.jit
        def total(x, y, z, rectangles):
            def add(so_far, arguments):
                return so_far + traced(x, y[:, None], z, arguments), None

            return jax.lax.scan(add, jnp.zeros((len(y), len(x))), rectangles)[0]

        peers["JAX"] = lambda: [total(x, y, z, rectangles).block_until_ready()]
    return peers


def sliding_peers(x, y, z, friction, poisson):
    """Calls by peer, each giving the TENSOR under a sliding contact of radius 1 and peak pressure 1."""
    if Hertz is None:
        return {}
    points = [np.ascontiguousarray(axis) for axis in np.broadcast_arrays(x, y, z[:, None])]  # not timed

    def hamilton():
        pressed = Hertz.stress_Cartesian(*points, poisson=poisson)
        dragged = Hertz.stress_for_tangential_loading(*points, poisson=poisson)
        for normal, tangential in zip(pressed, dragged, strict=True):  # in place, and to compression positive
            tangential *= -friction
            tangential -= normal
        return dragged

    return {"ContactMechanics": hamilton}


def multipole_peers(forces, x, y, targets, *, whole_tensor):
    """Calls by peer, each giving sigma_zz under vertical forces on the surface, or the TENSOR at Poisson's ratio 1/2.

    With phi = sum of P/(4 pi R), sigma_ij = 2 (z phi_ij - delta_ij phi_z): one transform of one density. Any other
    ratio adds the potential ln(R + z), which is not a kernel of the package.
    """
    if fmm3dpy is None:
        return {}
    sources, z = np.asfortranarray([x, y, np.zeros_like(x)]), targets[2].copy()
    transform = functools.partial(fmm3dpy.lfmm3d, eps=1e-6, sources=sources, targets=np.asfortranarray(targets))
    dipoles, charges = np.asfortranarray(np.outer([0, 0, 2], forces)), 2 * forces

    def vertical():  # dipoles give -phi_z, whose gradient takes a third less time than the Hessian of phi
        found = transform(dipvec=dipoles, pgt=2)
        return [found.pottarg - z * found.gradtarg[2]]

    def tensor():
        found = transform(charges=charges, pgt=3)
        (xx, yy, zz, xy, xz, yz), slope = z * found.hesstarg, found.gradtarg[2]
        return xx - slope, yy - slope, zz - slope, yz, xz, xy

    return {"fmm3dpy": tensor if whole_tensor else vertical}


def fill(shape, fields):
    """Only allocate the outputs and write each value once, on all threads."""
    out = [np.empty(shape) for _ in range(fields)]

    def write(part):
        for array in out:
            np.array_split(array, THREADS)[part].fill(1.0)

    with ThreadPoolExecutor(THREADS) as pool:
        list(pool.map(write, range(THREADS)))
    return out
