"""Contacts, whose size and pressure are not known in advance."""

from halfspace.contact.curved import hertz

__all__ = ["hertz"]
