"""The resultant of the pressures on a wall."""

from dataclasses import dataclass

from halfspace.hints import Numbers


@dataclass(frozen=True)
class Resultant:
    """A force per metre of wall, and its moment about the foot."""

    force: Numbers = 0.0
    moment: Numbers = 0.0

    def __add__(self, other: "Resultant") -> "Resultant":
        return Resultant(self.force + other.force, self.moment + other.moment)
