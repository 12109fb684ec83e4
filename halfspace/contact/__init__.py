"""Contacts, whose size and pressure are not known in advance."""

from halfspace.contact.curved import hertz
from halfspace.contact.foundations.solved import footings
from halfspace.contact.indenting.indent import indent

__all__ = ["footings", "hertz", "indent"]
