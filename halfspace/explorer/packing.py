"""How a frame travels to the browser: as runs of one colour, of which a map in bands has few."""

import numpy as np

from halfspace.explorer.shading import Pixels

_LONGEST_RUN = 255  # so that its length fits a byte

UNPACK = """
return xs.map((bytes, k) => {
  const palette = frame.data.palette[k], shape = frame.data.shape[k], colours = new Uint32Array(shape[0] * shape[1])
  if (bytes.length == colours.length) {
    for (let i = 0; i < bytes.length; i++) colours[i] = palette[bytes[i]]
  } else {
    for (let i = 0, start = 0; i < bytes.length; i += 2) colours.fill(palette[bytes[i]], start, start += bytes[i + 1])
  }
  return Object.assign(colours, {shape, dimension: 2})
})
"""
"""The browser's side. It also colours, as Bokeh's own colour mappers would take a fifth of a frame's time."""


def packed(pixels: Pixels) -> Pixels:
    """Pairs of a colour's number and the length of its run. Or the pixels themselves, if that would be no shorter."""
    flat = pixels.ravel()
    is_start = np.empty(flat.size, bool)
    is_start[1:] = flat[1:] != flat[:-1]
    is_start[::_LONGEST_RUN] = True
    if 2 * np.count_nonzero(is_start) >= flat.size:
        return flat
    starts = np.flatnonzero(is_start)
    lengths = np.diff(starts, append=flat.size).astype(np.uint8)
    return np.column_stack([flat[starts], lengths]).ravel()
