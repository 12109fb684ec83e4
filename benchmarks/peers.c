/* The formulas of peers.py. With -O3 -march=native -ffast-math -fopenmp, gcc vectorises both loops and
   takes atan2 and log from libmvec. */
#include <math.h>

void buried_strip(long nx, long nz, const double *restrict xs, const double *restrict zs, double *restrict xx,
                  double *restrict zz, double *restrict xz, double p, double b, double x0, double depth, double nu) {
    const double g = 1 / (2 * (1 - nu)), e = (1 - 2 * nu) * g, k = p / (2 * M_PI), t = depth / b;
#pragma omp parallel for schedule(static)
    for (long j = 0; j < nz; j++) {
        const double z = zs[j] / b, d = z - t, s = z + t;
        const double tz = 8 * g * k * t * z, lever = 2 * g * k * s + 4 * e * k * z;
#pragma omp simd
        for (long i = 0; i < nx; i++) {
            const double x = (xs[i] - x0) / b, l = x + 1, r = x - 1, m = l * r;
            const double l1 = l * l + d * d, r1 = r * r + d * d, l2 = l * l + s * s, r2 = r * r + s * s;
            const double direct = 1 / (l1 * r1), image = 1 / (l2 * r2);
            const double a2 = (s * s - m) * image, b2 = 2 * s * x * image, c2 = a2 * a2 - b2 * b2, e2 = a2 * b2;
            const double t1 = atan2(2 * d, d * d + m), t2 = atan2(2 * s, s * s + m);
            const double deviator = 2 * g * k * d * (d * d - m) * direct + lever * a2 + tz * (2 * x * e2 + s * c2);
            zz[j * nx + i] = k * (t1 + t2) + deviator;
            xx[j * nx + i] = k * (1 - 2 * e) * t1 + k * (1 + 2 * e) * t2 + 8 * g * k * t * a2 - deviator;
            xz[j * nx + i] = 4 * g * k * d * d * x * direct + (lever - 4 * g * k * t) * b2
                             - tz * (x * c2 - 2 * s * e2) + 0.5 * e * k * log(l1 * r2 / (r1 * l2));
        }
    }
}

void rigid_strip(long nx, long nz, const double *restrict xs, const double *restrict zs, double *restrict xx,
                 double *restrict zz, double *restrict xz, double p, double a, double x0) {
    const double q = 2 * p / M_PI;
#pragma omp parallel for schedule(static)
    for (long j = 0; j < nz; j++) {
        const double z = zs[j] / a;
#pragma omp simd
        for (long i = 0; i < nx; i++) {
            const double x = (xs[i] - x0) / a, re = z * z + (1 - x) * (1 + x), im = 2 * z * x;
            const double modulus = sqrt(re * re + im * im), large = sqrt(0.5 * (modulus + fabs(re)));
            const double shared = 1 / (modulus * large), inverse = large * shared;
            const double small = 0.5 * fabs(im) * modulus * shared;
            const double u = (re < 0 ? small : large) * inverse, v = copysign(re < 0 ? large : small, x) * inverse;
            const double weight = q * z * inverse * inverse;
            const double cube_re = (re * u - im * v) * weight, cube_im = (re * v + im * u) * weight;
            const double deviator = z * cube_re + x * cube_im;
            xx[j * nx + i] = q * u - deviator;
            zz[j * nx + i] = q * u + deviator;
            xz[j * nx + i] = z * cube_im - x * cube_re;
        }
    }
}
