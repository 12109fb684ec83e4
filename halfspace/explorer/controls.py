"""The three groups of controls: of the view, of the loads and of the ground."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Protocol

from bokeh.models import Button, Checkbox, Column, RadioButtonGroup, Row, Select, Spacer, UIElement

from halfspace.explorer import additions, dials
from halfspace.explorer.scene import PICTURES, Scene
from halfspace.explorer.start import roundest
from halfspace.explorer.widgets import Edit, ListControl, Listener, Message, NumberControl
from halfspace.explorer.window import Window
from halfspace.field.fields import CRITERIA, FIELDS
from halfspace.model.display import Display

_FIRST_PICTURES = ("yield_ratio", "isochromatics", "fringes")


class Host(Protocol):
    """What the controls need of their page."""

    scene: Scene
    window: Window | None
    display: Display
    size: float  # of the site, in m

    def attempt(self, edit: Edit) -> str:
        """Apply an edit, and return "" or else why it was refused."""


def _stack(children: Iterable[UIElement] = (), name: str | None = None) -> Column:
    return Column(children=_filled(children), sizing_mode="stretch_width", name=name)


def _filled(children: Iterable[UIElement]) -> list[UIElement]:
    """Bokeh prints a warning for an empty layout."""
    return list(children) or [Spacer()]


def _line(*children: UIElement) -> Row:
    return Row(children=list(children), sizing_mode="stretch_width", spacing=6, margin=(0, 0, 8, 0))


def button(label: str, name: str, react: Callable[[], object]) -> Button:
    """One that is as wide as its label."""
    made = Button(label=label, name=name, margin=0)
    made.on_event("button_click", lambda: react())
    return made


def _choice(name: str, options: list[tuple[str, str]], value: str = "") -> Select:
    return Select(options=list(options), value=value, sizing_mode="stretch_width", margin=0, name=name)


def _numbers(host: Host, owner: str, own: Iterable[dials.Dial]) -> dict[str, NumberControl]:
    return {dial.name: NumberControl(owner, dial, host.display, host.attempt) for dial in own}


class ViewControls:
    """The field, the plane and the elastic body."""

    def __init__(self, host: Host) -> None:
        self._host, self._listener, self._message, scene = host, Listener(), Message("view"), host.scene
        others = [(name, f"{name}: {field.long_name}") for name, field in FIELDS.items() if name not in _FIRST_PICTURES]
        self._picture = _choice("field", [*((name, name.replace("_", " ")) for name in _FIRST_PICTURES), *others])
        self._criterion = _choice("criterion", [(name, name.title().replace("_", "–")) for name in CRITERIA])
        self._plane, self._body = (
            RadioButtonGroup(labels=labels, sizing_mode="stretch_width", margin=0, name=name)
            for name, labels in {"plane": ["Section", "Plan"], "body": ["One material", "Layers"]}.items()
        )
        self._dials, self._is_plan = _stack(), not scene.is_plan
        switches = [_line(self._picture, self._criterion), _line(self._plane), _line(self._body)]
        self.view = _stack([*switches, self._message.view, self._dials], "view")
        self.show()
        self._listener.on(self._picture, "value", self._chosen)
        self._listener.on(
            self._criterion, "value", lambda: self._apply(partial(replace, criterion=self._criterion.value))
        )
        self._listener.on(self._plane, "active", lambda: self._apply(partial(replace, is_plan=self._plane.active == 1)))
        self._listener.on(self._body, "active", lambda: self._apply(partial(replace, layered=self._body.active == 1)))

    def _chosen(self) -> None:
        if self._picture.value in PICTURES:
            self._apply(partial(replace, picture=self._picture.value))

    def _apply(self, edit: Edit) -> None:
        self._message.say(self._host.attempt(edit))
        self.show()

    def show(self) -> None:
        """What the scene has: a switch that was refused springs back."""
        scene = self._host.scene
        with self._listener.deaf():
            self._picture.value = scene.picture
            self._criterion.update(value=scene.criterion, visible=scene.picture == "yield_ratio")
            self._plane.active, self._body.active = int(scene.is_plan), int(bool(scene.layered))
        if self._is_plan != scene.is_plan:
            controls = _numbers(self._host, "view", dials.view_dials(scene, self._host.size))
            self._is_plan, self._dials.children = scene.is_plan, [own.view for own in controls.values()]


class LoadControls:
    """Those of one load at a time, so that a site of thousands needs no more."""

    def __init__(self, host: Host, on_choice: Callable[[], None]) -> None:
        self.index = 0
        self._host, self._on_choice, self._listener, self._message = host, on_choice, Listener(), Message("loads")
        self._numbers: dict[str, NumberControl] = {}
        self._lists: dict[str, ListControl] = {}
        self._which, self._dials = _choice("load", []), _stack()
        self._kind = _choice("kind", [(kind, kind.replace("_", " ")) for kind in additions.KINDS], additions.KINDS[0])
        chooser = _line(self._which, button("Remove", "remove load", self._remove))
        adder = _line(self._kind, button("Add a load", "add load", self._add))
        self.view = _stack([chooser, self._dials, adder, self._message.view], "loads")
        self.choose(0)
        self._listener.on(self._which, "value", lambda: self.choose(int(self._which.value or 0)))

    def choose(self, index: int) -> None:
        """Show the controls of this load, or of the nearest that there is."""
        host, loads = self._host, self._host.scene.loads
        self.index = index = max(0, min(index, len(loads) - 1))
        with self._listener.deaf():
            names = (f"{load.name or k + 1}: {load._type.replace('_', ' ')}" for k, load in enumerate(loads))
            self._which.update(options=[(str(k), name) for k, name in enumerate(names)], value=str(index) * bool(loads))
        own = dials.load_dials(host.scene, index, host.size) if loads else ()
        self._numbers = {dial.name: NumberControl("load", dial, host.display, self._attempt) for dial in own}
        self._lists = {name: self._list(name) for name in dials.lists_of(loads[index])} if loads else {}
        switches = [self._lift_off()] if loads and hasattr(loads[index], "lift_off") else []
        numbers, lists = [own.view for own in self._numbers.values()], [own.view for own in self._lists.values()]
        self._dials.children = _filled([*numbers, *lists, *switches])
        self._show_lists()
        self._on_choice()

    def show(self) -> None:
        """The values of a load that was dragged."""
        for dial in dials.load_dials(self._host.scene, self.index, self._host.size):
            self._numbers[dial.name].show(dial.value)
        self._show_lists()

    def say(self, refusal: str) -> None:
        """Why it could not be dragged there."""
        self._message.say(refusal)

    def _show_lists(self) -> None:
        for name, control in self._lists.items():
            control.show(getattr(self._host.scene.loads[self.index], name))

    def _attempt(self, edit: Edit) -> str:
        if not (refusal := self._host.attempt(edit)):
            self._show_lists()
        return refusal

    def _list(self, name: str) -> ListControl:
        def put(pairs: list[list[float]]) -> str:
            if not (refusal := self._host.attempt(lambda scene: scene.with_load(self.index, **{name: pairs}))):
                self.choose(self.index)
            return refusal

        pair_rules = self._host.scene.loads[self.index]._pairs[name]
        return ListControl(name, dials.PAIR_NAMES.get(name, ("first", "second")), pair_rules, self._host.display, put)

    def _lift_off(self) -> Checkbox:
        def is_on() -> bool:
            return bool(self._host.scene.loads[self.index]._argument("lift_off"))

        def toggled() -> None:
            self.say(self._host.attempt(lambda scene: scene.with_load(self.index, lift_off=box.active)))
            with self._listener.deaf():
                box.active = is_on()

        box = Checkbox(label="lifts off where it would pull", active=is_on(), name="lift off")
        self._listener.on(box, "active", toggled)
        return box

    def _add(self) -> None:
        host, kind = self._host, self._kind.value
        if (window := host.window) is None or kind not in additions.KINDS:
            return
        width, scale = window.right - window.left, host.display.length
        x = window.snapped(additions.free_place(host.scene, window), scale, 50)
        y = window.snapped((window.low + window.high) / 2, scale, 50) if host.scene.is_plan else host.scene.y
        self.say(host.attempt(lambda scene: additions.with_new_load(scene, kind, x, y, width / 8, host.display)))
        self.choose(len(host.scene.loads) - 1)

    def _remove(self) -> None:
        self.say(self._host.attempt(lambda scene: additions.without_load(scene, self.index)))
        self.choose(self.index)


class GroundControls:
    """Those of one layer at a time, and of the water, the surcharge and the bedrock."""

    def __init__(self, host: Host, on_change: Callable[[], None]) -> None:
        self._host, self._on_change, self._listener, self._message = host, on_change, Listener(), Message("ground")
        self._index, self._which, self._dials = 0, _choice("layer", []), _stack()
        chooser = _line(
            self._which, button("Add below", "add layer", self._add), button("Remove", "remove layer", self._remove)
        )
        self.view = _stack([chooser, self._message.view, self._dials], "ground")
        self._choose(0)
        self._listener.on(self._which, "value", lambda: self._choose(int(self._which.value or 0)))

    def _choose(self, index: int) -> None:
        host = self._host
        layers = host.scene.ground.layers if host.scene.ground else ()
        self._index = index = max(0, min(index, len(layers) - 1))
        options = [(str(k), soil.name or f"layer {k + 1}") for k, (_, soil) in enumerate(layers)]
        with self._listener.deaf():
            self._which.update(options=options or [("0", "no ground")], value=str(index))
        controls = _numbers(host, "layer", dials.layer_dials(host.scene, index, host.size) if layers else ())
        controls |= _numbers(host, "ground", dials.ground_dials(host.scene, host.size))
        self._dials.children = _filled(own.view for own in controls.values())

    def _apply(self, edit: Edit, index: int) -> None:
        self._message.say(refusal := self._host.attempt(edit))
        self._choose(self._index if refusal else index)
        self._on_change()

    def _add(self) -> None:
        thickness = roundest(self._host.size / 6, "m", self._host.display)
        self._apply(lambda scene: additions.with_new_layer(scene, self._index, thickness), self._index + 1)

    def _remove(self) -> None:
        self._apply(lambda scene: additions.without_layer(scene, self._index), self._index)
