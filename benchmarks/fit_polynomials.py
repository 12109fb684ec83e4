"""Fit the polynomials of ``halfspace.kernels.elementary`` and print their coefficients.

Both functions are odd, so each is written t + t^3 P(t^2). P is the Chebyshev interpolant, which is
within a fraction of an ulp of the minimax polynomial at these degrees.
"""

import mpmath as mp

mp.mp.dps = 60


def fit(function, reach, terms):
    def tail(square):
        t = mp.sqrt(square)
        return (function(t) - t) / t**3

    coefficients, error = mp.chebyfit(tail, [mp.mpf("1e-30"), reach**2], terms, error=True)
    return tuple(float(c) for c in coefficients), float(error * reach**2)


if __name__ == "__main__":
    for name, function, reach, terms in [
        ("ATAN_DOUBLE", mp.atan, mp.tan(mp.pi / 8), 10),
        ("ATAN_SINGLE", mp.atan, mp.tan(mp.pi / 8), 4),
        ("ATANH_DOUBLE", mp.atanh, mp.mpf("0.2005"), 7),
        ("ATANH_SINGLE", mp.atanh, mp.mpf("0.2005"), 3),
    ]:
        coefficients, error = fit(function, reach, terms)
        print(f"{name} = {coefficients}  # relative error {error:.0e}")
