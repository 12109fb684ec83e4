"""Footing schedules, soil profiles and query points, from CSV, TSV and xlsx."""

from collections.abc import Mapping

import xarray as xr

from halfspace.doubts import once_each
from halfspace.io.tables.columns import ColumnMap
from halfspace.io.tables.loads import loads_in
from halfspace.io.tables.options import Options
from halfspace.io.tables.points import points_in
from halfspace.io.tables.reactions import source_of
from halfspace.io.tables.soils import WATER_UNIT_WEIGHT, ground_in
from halfspace.io.tables.table import FilePath
from halfspace.model.any_load import Load
from halfspace.model.ground import Ground
from halfspace.model.input_units import InputUnits, Units
from halfspace.model.outlines import Pairs
from halfspace.model.plain import Entries, located
from halfspace.model.values import Value


def _meaning(units: Units | None) -> InputUnits:
    with located("units"):
        return InputUnits(units)


@once_each()
def read_loads(
    path: FilePath,
    *,
    case: str | float | None = None,
    reactions: FilePath | Entries | None = None,
    columns: ColumnMap | None = None,
    defaults: Mapping[str, Value | Pairs] | None = None,
    units: Units | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> list[Load]:
    """The loads in a table, one a row.

    The columns are ``type``, ``name`` and the classes' arguments, with units if they are not ours: ``Width (cm)``.
    Empty cells take the defaults, and an area load may give its total ``force`` for its ``pressure``. A warning lists
    the columns that are not used; it is a ``ModelWarning`` for one that carries a load or a position.

    Columns ``Fx``, ``Fy``, ``Mx`` and ``My`` become the shear and the eccentricity. They follow the right-hand rule
    with z up, so a positive ``My`` presses the +x edge down. A warning states the rule that was used.

    Args:
        path: A CSV, TSV or xlsx file.
        case: The load case or combination to read, where the table has several.
        reactions: A structural program's table of support reactions, which have the opposite sign. It gives each
            footing of the same name its forces and moments. For options of its own, give a dict of its ``file`` and
            its ``sheet``, ``columns``, ``units``, ``decimal`` or ``encoding``.
        columns: Our names for your headers, as ``{"width": "Lx"}``. ``{"Fz": None}`` ignores a column.
        defaults: Values for missing columns and empty cells, as ``{"type": "rectangle", "depth": "4 ft"}``.
        units: What numbers without a unit mean, as ``{"length": "ft", "force": "kip"}``. The other keys are
            ``stress``, ``line_force``, ``unit_weight`` and ``time``. By default they are kN, m and kPa.
        sheet: The name of the sheet, where several in a workbook could be the table.
        decimal: The decimal mark, "." or ",", where the numbers leave it open.
        encoding: Of a text file. By default its byte-order mark decides, and else it is UTF-8 or Windows-1252.

    Returns:
        The loads in the order of the rows, in kN, m, kPa and degrees.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("footings.csv").write_text("Case,Size (cm),Force (kN/m)\\nSLS,200,300\\nULS,200,420\\n")
        >>> hs.read_loads("footings.csv", case="SLS", columns={"width": "Size"}, defaults={"type": "strip"})
        [Strip(pressure=150.0, width=2.0)]
    """
    options = Options(
        columns=columns, defaults=defaults, units=_meaning(units), sheet=sheet, decimal=decimal, encoding=encoding
    )
    return loads_in(path, options, case, None if reactions is None else source_of(reactions, options.units))


@once_each()
def read_ground(
    path: FilePath,
    *,
    water_table: Value | None = None,
    surcharge: Value = 0.0,
    water_unit_weight: Value = WATER_UNIT_WEIGHT,
    bedrock: Value | None = None,
    borehole: str | float | None = None,
    columns: ColumnMap | None = None,
    defaults: Mapping[str, Value] | None = None,
    units: Units | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Ground:
    """The ground in a soil table, one layer a row.

    The columns are ``top`` and ``bottom`` (or ``thickness``, or elevations) and the arguments of ``Soil``, also under
    their usual names and symbols. Gaps and overlaps are errors, and the last layer goes on below its bottom.

    Args:
        path: A CSV, TSV or xlsx file. Its headers may give units, as for ``read_loads``.
        water_table: Its depth, in m, also beside elevations; negative for standing water. By default there is none.
        surcharge: A pressure on the whole surface, in kPa.
        water_unit_weight: In kN/m^3.
        bedrock: The depth of a rigid base, in m. Rows below it are left out. By default it is the top of a last row
            that is named rock or bedrock and has no values.
        borehole: The one to read, where the table has several.
        columns: Our names for your headers, as ``{"modulus": "E1"}``. ``{"Su": None}`` ignores a column.
        defaults: Values for missing columns and empty cells, as ``{"unit_weight": 19}``.
        units: What numbers without a unit mean, as ``{"length": "ft", "unit_weight": "pcf"}``: those in the table, in
            ``defaults``, and in ``water_table``, ``surcharge``, ``water_unit_weight`` and ``bedrock`` if you give them.
        sheet: The name of the sheet, where several in a workbook could be the table.
        decimal: The decimal mark, "." or ",", where the numbers leave it open.
        encoding: Of a text file. By default its byte-order mark decides, and else it is UTF-8 or Windows-1252.

    Returns:
        The ground, with its layers in the order of depth.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("soil.csv").write_text("Depth from (cm),Soil type,Total unit weight\\n0,sand,18\\n250,clay,20\\n")
        >>> [(top, soil.name) for top, soil in hs.read_ground("soil.csv", water_table=1).layers]
        [(0.0, 'sand'), (2.5, 'clay')]
    """
    options = Options(
        columns=columns, defaults=defaults, units=_meaning(units), sheet=sheet, decimal=decimal, encoding=encoding
    )
    levels = {"water_table": water_table, "bedrock": bedrock}
    rest = {"surcharge": surcharge} | {name: depth for name, depth in levels.items() if depth is not None}
    if not (isinstance(water_unit_weight, float) and water_unit_weight == WATER_UNIT_WEIGHT):  # ours in any units
        rest["water_unit_weight"] = water_unit_weight
    return ground_in(path, options, borehole, rest)


@once_each()
def read_points(
    path: FilePath,
    *,
    columns: ColumnMap | None = None,
    defaults: Mapping[str, Value] | None = None,
    units: Units | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> dict[str, xr.DataArray]:
    """``x``, ``y`` and ``z`` of a table of points, on the dimension ``point``. The options are as for the others."""
    options = Options(
        columns=columns, defaults=defaults, units=_meaning(units), sheet=sheet, decimal=decimal, encoding=encoding
    )
    return points_in(path, options)
