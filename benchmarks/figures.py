"""The figures that a group reports, and how each follows from the times of one process."""

from dataclasses import KW_ONLY, dataclass
from fnmatch import fnmatchcase
from statistics import median


@dataclass(frozen=True)
class Figure:
    """A value that a probe measures under this label. It is published if it has a goal or is a ``headline``."""

    label: str
    _: KW_ONLY
    least: float | None = None
    most: float | None = None
    headline: bool = False

    @property
    def is_published(self):
        return self.headline or self.least is not None or self.most is not None

    def value(self, process):
        """None if it was not measured."""
        return process["probes"].get(self.label)

    def verdict(self, value):
        if self.least is not None:
            return f"at least {self.least}" + ("" if value >= self.least else ": missed")
        if self.most is not None:
            return f"at most {self.most}" + ("" if value <= self.most else ": missed")
        return ""


@dataclass(frozen=True)
class Ratio(Figure):
    """The median time of one contestant over that of another. Of several races, given with a *, the largest counts."""

    race: str
    top: str
    bottom: str = "halfspace"
    scale: float = 1.0  # for a ``top`` that does only one part in so many of the job

    def value(self, process):
        ratios = [
            self.scale * median(seconds[self.top]) / median(seconds[self.bottom])
            for race, seconds in process["seconds"].items()
            if fnmatchcase(race, self.race) and self.top in seconds
        ]
        return max(ratios, default=None)
