"""Showing the readings: the tensor, Mohr's circles, the profile, the totals and the warnings."""

import html
import itertools
import math
from collections.abc import Sequence

import numpy as np
from bokeh.models import ColumnDataSource, Range1d
from bokeh.plotting import figure

from halfspace.explorer.readings import PRINCIPAL, Reading, Totals
from halfspace.explorer.widgets import text_block
from halfspace.hints import Array
from halfspace.model.display import Display
from halfspace.model.wording import rounded, typeset
from halfspace.plot.colours import bulk_range

_MOHR_FRAME = (230, 150)  # pixels, fixed so that circles are round
_BLUE, _RED = "#1f5fa8", "#b3261e"


def _chart(name: str, **size: object) -> figure:
    chart = figure(x_range=Range1d(), y_range=Range1d(), tools="", toolbar_location=None, name=name, **size)
    chart.axis.axis_label_text_font_style = "normal"
    chart.xaxis.ticker.desired_num_ticks = chart.yaxis.ticker.desired_num_ticks = 4
    return chart


def _number(value: float, noise: float = 0.0) -> str:
    if math.isnan(value):
        return "–"
    return rounded(0.0 if abs(value) < noise else value, 5) if math.isfinite(value) else "unbounded"


class Readout:
    """Its parts are placed by the page."""

    def __init__(self, display: Display, notes: Sequence[str]) -> None:
        self._display, self._notes = display, notes
        self._stress, stress_unit = display.shown("kPa")
        self._stress_unit, self._length_unit = typeset(stress_unit), typeset(display.shown("m")[1])
        self.tensor, self.totals, self.warnings = (text_block(name) for name in ("tensor", "totals", "warnings"))

        self.mohr = _chart("mohr", frame_width=_MOHR_FRAME[0], frame_height=_MOHR_FRAME[1])
        self.mohr.xaxis.axis_label, self.mohr.yaxis.axis_label = f"σ ({self._stress_unit})", f"τ ({self._stress_unit})"
        self._circles = ColumnDataSource({"xs": [], "ys": [], "colour": [], "width": []}, name="circles")
        self.mohr.multi_line("xs", "ys", color="colour", line_width="width", source=self._circles)

        self.profile = _chart("profile", frame_width=_MOHR_FRAME[0], frame_height=_MOHR_FRAME[1] + 30)
        self.profile.yaxis.axis_label = f"depth z ({self._length_unit})"
        self._curve, self._dot = (ColumnDataSource({"x": [], "y": []}, name=name) for name in ("curve", "dot"))
        self.profile.line("x", "y", color=_BLUE, line_width=1.8, source=self._curve)
        self.profile.scatter("x", "y", size=7, color="black", source=self._dot)

    def show_reading(self, reading: Reading) -> None:
        """All that belongs to the point."""
        self.tensor.text = self._tensor_text(reading)
        self._show_mohr(reading)
        self._show_profile(reading)

    def _tensor_text(self, reading: Reading) -> str:
        values = {str(name): self._display.values(own).item() for name, own in reading.values.items()}
        noise = 1e-13 * np.nan_to_num([abs(values[name]) for name in PRINCIPAL]).max()

        def cell(name: str) -> str:
            text = _number(values[f"sigma_{name}"], noise)
            head = f'<td style="color:#666">σ<sub>{name}</sub></td>'
            return f'{head}<td data-field="sigma_{name}" style="padding-right:10px">{text}</td>'

        place = ", ".join(
            f'{name} = <span data-field="{name}">{rounded(self._display.length * value, 13)}</span>'
            for name, value in reading.point._asdict().items()
        )
        rows = "".join(
            f"<tr>{''.join(map(cell, row))}</tr>" for row in (("xx", "xy", "1"), ("yy", "xz", "2"), ("zz", "yz", "3"))
        )
        others = "".join(
            f'<div>{own.attrs["long_name"]}: <b data-field="{name}">{_number(values[str(name)])}</b> '
            f"{html.escape(typeset(self._display.unit(own)[1]))}</div>"
            for name, own in reading.values.items()
            if not str(name).startswith("sigma_")
        )
        convention = f"Effective, in {html.escape(self._stress_unit)}; compression is positive."
        return (
            f"<div>{place} {html.escape(self._length_unit)}</div>"
            f'<table style="font-variant-numeric:tabular-nums;font-size:12px">{rows}</table>'
            f'<div style="color:#666;font-size:12px">{convention}</div>{others}'
        )

    def _show_mohr(self, reading: Reading) -> None:
        """The three circles, under Mohr and Coulomb's line. That touches the largest at yield."""
        principal = [self._stress * reading.values[name].item() for name in PRINCIPAL]
        lines: list[tuple[Array, Array, str, float]] = []
        if np.isfinite(principal).all():
            turn = np.linspace(0, np.pi, 61)
            for major, minor in itertools.combinations(principal, 2):
                centre, radius = (major + minor) / 2, (major - minor) / 2
                is_outer = (major, minor) == (principal[0], principal[2])
                lines.append((centre + radius * np.cos(turn), radius * np.sin(turn), _BLUE, 2 if is_outer else 0.8))
            cohesion = self._stress * float(reading.soil.cohesion) if reading.soil else 0.0
            slope = math.tan(math.radians(float(reading.soil.friction_angle))) if reading.soil else 0.0
            left, right, shape = min(0.0, principal[2]), max(0.0, principal[0]), _MOHR_FRAME[1] / _MOHR_FRAME[0]
            width = 1.15 * max(right - left, cohesion / shape) or 1.0
            left = left - 0.06 * width
            if cohesion or slope:
                ends = np.array([max(left, -cohesion / slope) if slope else left, left + width])
                lines.append((ends, cohesion + slope * ends, _RED, 2))
            self.mohr.x_range.update(start=left, end=left + width)
            self.mohr.y_range.update(start=0, end=width * shape)
        self._circles.data = {
            name: [line[k] for line in lines] for k, name in enumerate(("xs", "ys", "colour", "width"))
        }

    def _show_profile(self, reading: Reading) -> None:
        profile, scale = reading.profile, self._display.length
        values, z, unit = self._display.values(profile), scale * profile["z"].values, self._display.unit(profile)[1]
        low, high = bulk_range(np.minimum(values, 3) if profile.name == "yield_ratio" else values)
        low, high = min(low, 0.0), max(high, 1.0 if profile.name == "yield_ratio" else 0.0)
        room = 0.05 * (high - low) or 1.0
        self.profile.x_range.update(start=float(low - room), end=float(high + room))
        self.profile.y_range.update(start=float(z[-1]), end=float(z[0]))
        self.profile.xaxis.axis_label = str(profile.name) + f" ({typeset(unit)})" * bool(unit)
        self._curve.data = {"x": np.clip(values, low - 2 * room, high + 2 * room), "y": z}
        here = self._display.values(reading.values[profile.name]).reshape(1)
        self._dot.data = {"x": here, "y": np.array([scale * reading.point.z])}

    def mark_totals(self, *, are_old: bool) -> None:
        """Old ones fade, unless new ones come soon."""
        opacity, transition = ("0.3", "opacity 0.2s 0.7s") if are_old else ("1", "none")
        self.totals.styles = {"display": "block", "opacity": opacity, "transition": transition}

    def show_totals(self, totals: Totals) -> None:
        """With the notes of the start."""
        self.totals.text = "".join(
            f'<div><span style="color:#666">{html.escape(name)}:</span> <b>{html.escape(text)}</b></div>'
            for name, text in totals.rows
        )
        self.warnings.text = "".join(
            f'<div style="border-left:3px solid #c77700;padding-left:8px;margin:5px 0">{html.escape(text)}</div>'
            for text in dict.fromkeys([*self._notes, *totals.warnings])
        )
