"""One module a paper: its figures, tables and examples, all through the public interface.

Each has ``SOURCE``, its name in published.csv; ``value(row)``, which recomputes a number there; and ``FIGURES``. The
figures are built from the papers' descriptions of them, as only their text was at hand.

Where an author works in his own units or in pure numbers, his soils would be implausible in kN and m. Those functions
run ``without_doubts``.
"""
