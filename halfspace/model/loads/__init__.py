"""The loads. Pressures and forces act downwards, and are net of the ground's surcharge."""

from halfspace.model.any_load import Load
from halfspace.model.loads.hertz import HertzCircle, HertzStrip
from halfspace.model.loads.mosaics import ContactPressure, Mosaic, PressureMap
from halfspace.model.loads.piles import Pile
from halfspace.model.loads.plane import EMBANKMENT, Line, Profile, RigidStrip, Strip, embankment
from halfspace.model.loads.spatial import Circle, Point, Polygon, Rectangle, RigidCircle

__all__ = [
    "EMBANKMENT", "Circle", "ContactPressure", "HertzCircle", "HertzStrip", "Line", "Load", "Mosaic", "Pile", "Point",
    "Polygon", "PressureMap", "Profile", "Rectangle", "RigidCircle", "RigidStrip", "Strip", "embankment",
]  # fmt: skip
