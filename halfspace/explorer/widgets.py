"""Controls that say beside them why a value was refused."""

import html
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from bokeh.model import Model
from bokeh.models import Column, Div, Row, Slider, TextAreaInput, TextInput

from halfspace.errors import InputError
from halfspace.explorer.dials import Dial
from halfspace.explorer.scene import Scene
from halfspace.model import units
from halfspace.model.display import Display
from halfspace.model.values import Rule
from halfspace.model.wording import as_given, rounded, typeset

Edit: TypeAlias = Callable[[Scene], Scene]
Attempt: TypeAlias = Callable[[Edit], str]
"""Applies an edit to the page, and returns "" or else why it was refused."""

_STEPS = 200


def text_block(name: str | None = None) -> Div:
    """For HTML of ours, in which users' words are escaped."""
    as_block = {"styles": {"display": "block"}, "stylesheets": [".bk-clearfix { display: block !important; }"]}
    return Div(text="", disable_math=True, sizing_mode="stretch_width", margin=0, name=name, **as_block)


class Message:
    """A line that takes no room while it is empty."""

    def __init__(self, name: str) -> None:
        self.view = text_block(f"{name} message")
        self.view.visible = False

    def say(self, text: str) -> None:
        """Or nothing."""
        if text or self.view.visible:
            self.view.text = f'<span role="alert" style="color:#b3261e;font-size:12px">{html.escape(text)}</span>'
            self.view.visible = bool(text)


class Listener:
    """Bokeh calls back for the server's own changes too. Within ``deaf`` they are passed over."""

    def __init__(self) -> None:
        self._depth = 0

    @contextmanager
    def deaf(self) -> Iterator[None]:
        """For changes that come from the scene."""
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def on(self, model: Model, name: str, react: Callable[[], object]) -> None:
        """React to the user's changes of a property."""

        def callback(attr: str, old: object, new: object) -> None:
            if not self._depth:
                react()

        model.on_change(name, callback)


def shown_unit(rule: Rule, display: Display) -> tuple[float, str]:
    """Times are in days, unless the case says otherwise."""
    return display.with_time_in("day").shown(rule.unit)


def parsed(text: str, name: str, rule: Rule, display: Display) -> float:
    """In the rule's unit, from a number in the unit shown or with a unit of its own."""
    try:
        return units.rescale(float(text), float(f"{1 / shown_unit(rule, display)[0]:.15g}"))
    except (ValueError, ArithmeticError):
        number, unit = units.split(text, name)
        return units.rescale(number, units.factor(unit, rule.unit, name))


class NumberControl:
    """A slider, and a box for any other value. An optional number is taken away by emptying its box."""

    def __init__(self, owner: str, dial: Dial, display: Display, attempt: Attempt) -> None:
        self._dial, self._display, self._attempt, self._listener = dial, display, attempt, Listener()
        self._scale, self._unit = shown_unit(dial.rule, display)
        name, (low, high) = f"{owner} {dial.name}", (self._scale * end for end in dial.span)
        step = 10.0 ** math.floor(math.log10(2.5 * (high - low) / _STEPS))
        first = math.floor(low / step + 1e-9) + (low == dial.rule.low and dial.rule.ends[0] == "(")
        self._slider = Slider(
            start=first * step, end=math.ceil(high / step - 1e-9) * step, step=step, value=first * step,
            title=dial.name.replace("_", " ") + f" ({typeset(self._unit)})" * bool(self._unit), show_value=False,
            sizing_mode="stretch_width", margin=(0, 12, 0, 6), name=name,
        )  # fmt: skip
        hint = "none" if dial.name in ("water_table", "bedrock") else "default" if dial.is_optional else ""
        self._box = TextInput(placeholder=hint, width=104, margin=0, align="end", name=f"{name} box")
        self._message = Message(name)
        top = Row(children=[self._slider, self._box], sizing_mode="stretch_width")
        self.view = Column(children=[top, self._message.view], sizing_mode="stretch_width", margin=(0, 0, 6, 0))
        self.show(dial.value)
        self._listener.on(self._slider, "value", self._slid)
        self._listener.on(self._box, "value", self._typed)

    def show(self, value: float | None) -> None:
        """A value of the scene. The slider grows to hold it."""
        with self._listener.deaf():
            self._box.value = "" if value is None else as_given(self._scale * value, 7)
            self._slider.bar_color = "#e6e6e6" if value is None else "#9dbfe3"
            if value is not None and math.isfinite(shown := self._scale * value):
                self._slider.update(start=min(self._slider.start, shown), end=max(self._slider.end, shown), value=shown)
        self._message.say("")

    def _put(self, text: str) -> float | None:
        if not text.strip() and self._dial.is_optional:
            return None
        name, rule = self._dial.name, self._dial.rule
        value = parsed(text, name, rule, self._display)
        if not rule.holds(value):  # said here, in the unit that it was typed in
            shown = Rule(typeset(self._unit) or "1", self._scale * rule.low, self._scale * rule.high, rule.ends)
            raise InputError(f"{name} must be {shown}")
        return value

    def _slid(self) -> None:
        text = rounded(self._slider.value if abs(self._slider.value) > 1e-6 * self._slider.step else 0.0, 12)
        refusal = self._attempt(lambda scene: self._dial.put(scene, self._put(text)))
        with self._listener.deaf():
            self._box.value, self._slider.bar_color = text, "#9dbfe3"
        self._message.say(refusal)

    def _typed(self) -> None:
        text = self._box.value
        if refusal := self._attempt(lambda scene: self._dial.put(scene, self._put(text))):
            self._message.say(refusal)
        else:
            self.show(self._put(text))


class ListControl:
    """A list of pairs as text, with a line for each. So pairs can be added and removed."""

    def __init__(
        self, name: str, words: tuple[str, str], pair_rules: tuple[Rule, Rule], display: Display,
        put: Callable[[list[list[float]]], str],
    ) -> None:  # fmt: skip
        self._name, self._rules, self._display, self._listener = name, pair_rules, display, Listener()
        heads = (
            f"{word} {typeset(shown_unit(rule, display)[1])}".strip()
            for word, rule in zip(words, pair_rules, strict=True)
        )
        title = f"{name}, as lines of: {'; '.join(heads)}"
        self._area = TextAreaInput(
            title=title, rows=4, max_length=10**7, sizing_mode="stretch_width", margin=0, name=name
        )
        self._message = Message(name)
        self.view = Column(children=[self._area, self._message.view], sizing_mode="stretch_width")
        self._listener.on(self._area, "value", lambda: self._typed(put))

    def show(self, pairs: list[tuple[float, float]]) -> None:
        """Those of the scene."""
        first, second = (shown_unit(rule, self._display)[0] for rule in self._rules)
        with self._listener.deaf():
            self._area.value = "\n".join(f"{rounded(first * a, 12)}; {rounded(second * b, 12)}" for a, b in pairs)

    def _pair(self, line: str) -> list[float]:
        if len(entries := line.split(";")) != 2:
            raise InputError(f"each line of {self._name} needs two numbers with a semicolon between them, not {line!r}")
        return [parsed(text, self._name, rule, self._display) for text, rule in zip(entries, self._rules, strict=True)]

    def _typed(self, put: Callable[[list[list[float]]], str]) -> None:
        try:
            self._message.say(put([self._pair(line) for line in self._area.value.splitlines() if line.strip()]))
        except InputError as error:
            self._message.say(str(error))
