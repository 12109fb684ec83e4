"""One module a group, in the order of the published table.

A group has ``FIGURES``, and ``races(size)``, which yields each ``timing.Race``, or ``probes(size)``, which gives
values by label, or both. ``size`` is 4096 in a published run, and everything shrinks with it.
"""

from groups import command, contact, explorer, inclined, indent, layered, probes, settlement, sites, sliding, stress

GROUPS = {
    "stress": stress,
    "sites": sites,
    "settlement": settlement,
    "inclined": inclined,
    "sliding": sliding,
    "layered": layered,
    "contact": contact,
    "indent": indent,
    "probes": probes,
    "command": command,
    "explorer": explorer,
}
