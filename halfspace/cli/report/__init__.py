"""What the report of a case says: ``inputs`` as they were understood, the ``methods``, and the ``results``."""

import datetime
from collections.abc import Sequence
from pathlib import Path

from halfspace.cli.report.inputs import input_parts
from halfspace.cli.report.methods import method_parts
from halfspace.cli.report.results import Shown, result_part, summary_table
from halfspace.io.case import Case
from halfspace.io.report import Picture, Report
from halfspace.model.display import Display
from halfspace.version import __version__

__all__ = ["Shown", "report_of"]


def report_of(
    case: Case, path: Path, results: Sequence[Shown], sketches: Sequence[Picture], warnings: Sequence[str]
) -> Report:
    """Of a case as it was read, without the pressures that were solved for."""
    facts = [
        ("Case", path.name),
        ("Computed", datetime.datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z")),
        ("Program", f"halfspace {__version__}"),
    ]
    display = Display(case.units)
    return Report(
        title=case.title or path.stem,
        facts=facts,
        warnings=warnings,
        summary=[summary_table(shown) for shown in results],
        inputs=input_parts(case, sketches, display),
        methods=method_parts(case, {shown.name: shown.dataset for shown in results}),
        results=[result_part(shown, display) for shown in results],
        source=case.source,
    )
