"""Print the lowest declared version of each direct dependency, as constraints for pip. ``make floors`` runs this."""

import re
import tomllib
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def floors():
    extras = PROJECT["optional-dependencies"]
    for requirement in (*PROJECT["dependencies"], *extras["explore"], *extras["scale"]):
        declared = re.fullmatch(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)", requirement)
        if not declared:
            raise SystemExit(f"{requirement!r} must be written as NAME>=VERSION, so that its floor can be tested")
        yield f"{declared[1]}=={declared[2]}"


if __name__ == "__main__":
    print(*floors(), sep="\n")
