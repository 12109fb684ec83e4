"""The headers of a load table: those that are read, and those that must not be lost."""

from halfspace.io.tables import actions
from halfspace.io.tables.points import LOST_PLAN, PLAN
from halfspace.io.tables.schema import Lost, Schema
from halfspace.model.any_load import LOAD_TYPES, MOST_LOADS, SHEARS, Load
from halfspace.model.loads.mosaics import Mosaic
from halfspace.model.plain import load_rules, makers, parameters

SPELLINGS = {
    **PLAN,
    **actions.SPELLINGS,
    "eccentricity_x": "ex ecc_x",
    "eccentricity_y": "ey ecc_y",
    "name": "footing_name footing_id footing_mark footing foundation pad mark label id",
    "case": "output_case load_case/combo load_case/combination case/combo load_case load_case_name load_case_no "
    "load_case_id case_name case_no case_id load_cases load_combination load_combo load_comb combination_name "
    "combination combo comb lc l/c lcomb limit_state design_situation load_pattern lastfall lastkombination "
    "kombination lf lk cas_de_charge combinaison",
    "force": "vertical_force vertical_load axial_force axial_load column_load total_load load! p! n! q!",
    "pressure": "applied_pressure contact_pressure net_pressure bearing_pressure load! q! p!",
    "width": "footing_width breadth b",
    "length": "footing_length l",
    "diameter": "dia diam",
    "depth": "embedment depth_bgl df",
    "history": "load_history loading_history time_history",
}
_WHOLE = "If it is the whole downward load, map it with {mapping}; parts must be added up in one column"
_SIDEWAYS = (
    Lost(
        "a horizontal load or a moment",
        r"^([fhvqr]_?[xy]|m_?([xyz]{1,2}|[123])|f[12]|[hm](_?(ed|k|d))?(?=$|/))($|[_/,])|shear|horizontal|lateral|"
        r"torsion|torque|moment|(force|load|reaction)_[xy]($|_)",
        unit=("kN m",),
        remedy="If it acts along or about a global axis, map it to Fx, Fy, Mx or My with columns=",
    ),
)
LOST_ACTIONS = (*_SIDEWAYS, Lost("a load", r"^[nv]$", unit=("kN", "kN/m")))
_LOST = (
    *_SIDEWAYS,
    Lost(
        "an eccentricity",
        r"^e_?[xybl]$|eccentric|^ecc($|_)",
        remedy="If it lies along a global axis, map it to eccentricity_x or eccentricity_y with columns=",
    ),
    Lost(
        "a load",
        r"gross_(\w+_)?(pressure|stress)|(pressure|^q)_?gross",
        "pressure",
        remedy="The pressure here is net of the overburden at the base: take that off, or if there is none, map it "
        "with {mapping}",
    ),
    Lost("a load", r"pressure|surcharge", "pressure", remedy=_WHOLE),
    Lost(
        "a load",
        r"^([fr]_?[z3]|[npvq](_?(ed|k|d|z))?|[gq]_?k|dl|ll|sls|uls)($|[_/,])|"
        r"load(?!_?(case|comb|type|id|no|name))|force|reaction|axial|dead|live|imposed|weight|uplift",
        "force",
        unit=("kN", "kN/m"),
        remedy=_WHOLE,
    ),
    Lost(
        "the number of footings",
        r"^(qty|quantity|count|nos|no\.?_off|anzahl|st(ü|ue)ck(zahl)?)\.?$|^(number|no\.?)_of_(footing|pad|found|col)",
        remedy="A row is one load: give each footing its own row and position",
        neutral=1,
    ),
    *LOST_PLAN,
    Lost(
        "a depth",
        r"(^|_)(level|elevation|elev|rl)($|_)",
        "depth",
        ("depth",),
        remedy="A level is no depth: take it from the level of the ground, and give the difference in a column depth",
    ),
    Lost(
        "a depth",
        r"^(founding|formation|underside)(?!.*depth)|^z$",
        "depth",
        ("depth",),
        remedy="If it is a depth below the surface, map it with {mapping}; a level must be taken from the ground's",
    ),
    Lost("a depth", r"^(founding|formation|underside)", "depth", ("depth",)),
    Lost(
        "a direction",
        r"azimuth",
        "angle",
        ("angle",),
        remedy="An azimuth turns from north to east, but our angle from x to y: convert it, and give a column angle",
    ),
    Lost("a direction", r"orientation|^theta$|^rot$|skew", "angle", ("angle",)),
)


def row_types() -> list[str]:
    """The kinds of load that fit in a row, which those of many cells do not."""
    return [kind for kind in makers() if not issubclass(LOAD_TYPES.get(kind, Load), Mosaic)]


def load_schema() -> Schema:
    """Made for each table, as it covers every kind of load that is defined by then."""
    numbers: dict[str, tuple[str, ...]] = {"pressure": (), "width": (), "x": ()}
    for kind in row_types():
        for name, rule in load_rules(kind).items():
            numbers[name] = tuple(dict.fromkeys((*numbers.get(name, ()), rule.unit)))
    others = dict.fromkeys(name for kind in row_types() for name in parameters(makers()[kind]) if name not in numbers)
    derived = {name: own for name, own in {"diameter": ("m",), **actions.UNITS}.items() if name not in numbers}
    return Schema(
        what="load table",
        numbers={**numbers, **derived},
        derived=tuple(derived),
        spare=("Fz", "Mz"),
        rare=(*SHEARS, "eccentricity_x", "eccentricity_y", "base_share", "lift_off"),
        texts=("type", *others),
        groups=("case",),
        most_rows=MOST_LOADS,
        essential=("type", "x", "y", "width", "length", "radius", "diameter"),
        aliases={"load_type": "type", "total_force": "force"},
        spellings=SPELLINGS,
        rivals={"force": "pressure", "pressure": "force", "diameter": "radius"},
        # These default to 0, so "Founding depth" must not pass as a remark.
        traps={name: name for name in ("x", "y", "depth", "angle", "moment")} | {"z": "depth", "rotation": "angle"},
        lost=_LOST,
    )
