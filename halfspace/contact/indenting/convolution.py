"""Products with an even kernel on a grid, by Fourier transforms that skip the rows of the zero padding."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halfspace.field.threads import default_threads, in_parallel
from halfspace.hints import Array

Floats: TypeAlias = NDArray[np.floating]
Precision: TypeAlias = type[np.float32] | type[np.float64]
Shape: TypeAlias = tuple[int, ...]

_BLOCK_BYTES = 1 << 19  # of the lines that are transformed at once, so that they stay in a core's own cache
_BLOCKS_A_THREAD = 2  # fewer do not pay for starting it


def fast_period(least: int) -> int:
    """An even length that transforms quickly."""
    from scipy.fft import next_fast_len

    return 2 * int(next_fast_len(-(-least // 2), real=True))


def spectrum_of(quadrant: Array, period: Shape) -> Array:
    """The transform of an even kernel, which is real and even too. Of both, only the first quadrant is held."""
    from scipy.fft import dctn

    shape = (period[0] // 2 + 1, period[1] // 2 + 1)
    threads = default_threads() if 8 * shape[0] * shape[1] > _BLOCK_BYTES else 1
    return dctn(quadrant[: shape[0], : shape[1]], type=1, s=shape, workers=threads)


class Convolution(NamedTuple):
    """A periodic convolution. With a period of twice the greatest distance, no image is felt (Liu et al. 2000)."""

    spectrum: Floats

    def __call__(self, values: Floats, shape: Shape | None = None, corner: Shape = (0, 0)) -> Floats:
        """The product on a grid of that shape, within which the values start at ``corner``; by default their own."""
        from scipy import fft

        rows, columns = shape or values.shape
        (top, left), (height, width) = corner, values.shape
        half, waves = self.spectrum.shape[0] - 1, self.spectrum.shape[1]
        period_y, period_x, real = 2 * half, 2 * (waves - 1), self.spectrum.dtype
        mixed = np.empty((rows, waves), np.result_type(real, np.complex64))  # over y and the wavenumber along x
        result = np.empty((rows, columns), real)

        def forth_along_x(start: int, stop: int) -> None:
            padded = np.zeros((stop - start, period_x), real)
            padded[:, left : left + width] = values[start:stop]
            mixed[start:stop] = fft.rfft(padded)

        def along_y(start: int, stop: int) -> None:
            block = np.zeros((period_y, stop - start), mixed.dtype)
            block[top : top + height] = mixed[:height, start:stop]
            block = fft.fft(block, axis=0, overwrite_x=True)
            block[: half + 1] *= self.spectrum[:, start:stop]
            block[half + 1 :] *= self.spectrum[half - 1 : 0 : -1, start:stop]
            mixed[:, start:stop] = fft.ifft(block, axis=0, overwrite_x=True)[:rows]

        def back_along_x(start: int, stop: int) -> None:
            result[start:stop] = fft.irfft(mixed[start:stop], period_x)[:, :columns]

        _in_blocks(forth_along_x, height, period_x * real.itemsize)
        _in_blocks(along_y, waves, period_y * mixed.itemsize)
        _in_blocks(back_along_x, rows, period_x * real.itemsize)
        return result


def _in_blocks(work: Callable[[int, int], None], lines: int, bytes_each: int) -> None:
    def uncounted(start: int, stop: int) -> int:
        work(start, stop)
        return 0  # these are no points of a field

    span = max(16, _BLOCK_BYTES // bytes_each // 8 * 8) + 8  # no power of two, whose rows would share cache sets
    in_parallel(uncounted, lines, span, min(default_threads(), max(1, lines // (_BLOCKS_A_THREAD * span))))
