"""The headers of soil tables."""

from halfspace.io.tables.schema import Lost, Schema
from halfspace.model.base import rules
from halfspace.model.ground import MOST_LAYERS, Soil
from halfspace.model.values import Rule, not_negative, positive

DERIVED = {
    "dry_unit_weight": not_negative("kN/m^3"),
    "effective_unit_weight": not_negative("kN/m^3"),
    "undrained_strength": not_negative("kPa"),
    "compressibility": positive("1/kPa"),
}
"""Columns from which an argument of ``Soil`` follows."""

RULES: dict[str, Rule] = {**rules(Soil), **DERIVED}
_LEVELS = {"top": "top_elevation", "bottom": "bottom_elevation"}
_EXTENTS = ("top", "bottom", "thickness", *_LEVELS.values())


def _both_ways(firsts: str, seconds: str) -> str:
    """Such as top_level and level_top."""
    return " ".join(f"{a}_{b} {b}_{a} {b}_of_{a}" for a in firsts.split() for b in seconds.split())


def _weights(states: str) -> str:
    return _both_ways(states, "unit_weight gamma weight unit_wt uw") + "".join(f" {s}_density!" for s in states.split())


def _drained(names: str, symbols: str) -> str:
    """Each name, also as drained or effective, and with a symbol after it."""
    states, ends = ("", "drained_", "effective_"), ("", *(f"_{symbol}" for symbol in symbols.split()))
    return " ".join(f"{state}{name}{end}" for state in states for name in names.split() for end in ends)


_YOUNG = _drained(
    "young's_modulus youngs_modulus young_modulus young's youngs elastic_modulus elasticity_modulus "
    "modulus_of_elasticity",
    "e",
)
_POISSON = _drained("poisson's_ratio poissons_ratio poisson_ratio poisson's poissons poisson_number", "nu v")
# Most analyses do without these, so a fault in such a column must not make an error of the table.
_ELASTIC = ("young", "poisson")
_HEIGHTS = "elevation elev level rl reduced_level el"
_SPELLINGS = {
    "top": f"{_both_ways('top from start upper', 'depth z layer')} depth_to_top top_of_layer geol_top von",
    "bottom": f"{_both_ways('bottom base bot to end lower', 'depth z layer')} depth_to_base depth_to_bottom base "
    "base_of_layer geol_base bis",
    "thickness": "layer_thickness thick maechtigkeit dicke",
    "top_elevation": _both_ways("top from upper", _HEIGHTS),
    "bottom_elevation": _both_ways("bottom base bot to lower", _HEIGHTS),
    "name": "soil_name layer_name stratum material bodenart",
    "borehole": "borehole_id borehole_no borehole_name bh bh_id bh_no boring boring_id boring_no hole hole_id loca_id "
    "location_id exploratory_hole sounding cpt_id profile profile_id bohrung",
    "unit_weight": f"{_weights('bulk total moist wet natural unsaturated unsat')} gamma_t gamma_m gamma_n gamma_k "
    "soil_unit_weight unit_wt wichte density! unit_weight_above_water unit_weight_above_water_table",
    "saturated_unit_weight": f"{_weights('saturated sat')} gamma_sat_k gamma_r unit_weight_below_water "
    "unit_weight_below_water_table",
    "dry_unit_weight": f"{_weights('dry')} gamma_d",
    "effective_unit_weight": f"{_weights('effective eff buoyant submerged sub')} gamma' gamma'_k unit_weight'",
    "cohesion": "drained_cohesion cohesion_drained cohesion_effective c_eff c_prime c'_k c_k c_ref c'_ref "
    "cohesion_c cohesion_c' effective_cohesion_c' kohaesion",
    "friction_angle": "drained_friction_angle friction_angle_drained friction_angle_effective phi_eff phi_prime "
    "phi'_k phi_k friction_angle_phi friction_angle_phi' effective_friction_angle_phi' angle_of_friction "
    "angle_of_internal_friction internal_friction_angle angle_of_shearing_resistance reibungswinkel",
    "undrained_strength": "undrained_shear_strength undrained_cohesion cohesion_undrained su cu su_k cu_k "
    "undrained_shear_strength_su undrained_shear_strength_cu",
    "modulus": "oedometer_modulus oedometric_modulus e_oed steifemodul m_e es m!",
    "young": f"{_YOUNG} e' e'_ref e_ref! e_prime e_eff! e_drained "
    "e_mod e_modul e_modulus modulus_e' elastizitaetsmodul e!",
    "poisson": f"{_POISSON} nu nu_eff nu_prime querdehnzahl querdehnungszahl querkontraktionszahl poissonzahl",
    "unloading_modulus": "reloading_modulus unloading_reloading_modulus unloading/reloading_modulus "
    "unload_reload_modulus unload/reload_modulus constrained_unloading_modulus unloading_constrained_modulus "
    "recompression_modulus swelling_modulus m_ur e_oed_ur e_ur_oed wiederbelastungsmodul entlastungsmodul e_ur",
    "secondary_compression_index": "c_alpha_e c_ae c_alpha c_sec secondary_compression "
    "coefficient_of_secondary_compression secondary_compression_coefficient secondary_compression_index_c_alpha",
    "drainage": "draining_faces drained_faces drainage_faces",
    "compressibility": "volume_compressibility! coefficient_of_volume_compressibility! mv!",
    "permeability": "vertical_permeability hydraulic_conductivity vertical_hydraulic_conductivity kv kz kf k",
    "horizontal_permeability": "horizontal_hydraulic_conductivity kh kx",
    "recompression_index": "swelling_index cs",
    "void_ratio": "initial_void_ratio e_init eo",
    "preconsolidation": "preconsolidation_pressure preconsolidation_stress sigma'_p sigma_p sigma'_c "
    "sigma'_vc p'_c pc!",
    "ocr": "overconsolidation_ratio",
    "k0": "ko",
    "consolidation_coefficient": "coefficient_of_consolidation",
}
_STIFFNESSES = ("modulus", "compressibility", "compression_index")
_WET = ("saturated_unit_weight", "effective_unit_weight")
_A_WEIGHT = r"(?=.*(gamma|weight|dens|rho))"
_LOST = (
    Lost("a value that varies within a layer",
         r"^([sc]_?u|c'?|phi'?|gamma|e|m|undrained\w*|cohesion|modulus)_(at_)?(top|bot|bottom|base|inc\w*|grad\w*)$",
         remedy="A layer has one value: give its mean in one column, and split the layer if it varies much"),
    Lost("a weight", r"(relative|particle|grain|solids?)_(dens|unit_w)|^(rho|gamma)_?s$", None, ("unit_weight",),
         remedy="It is not that of the soil as a whole: give the bulk unit weight in a column unit_weight"),
    Lost("a weight", rf"{_A_WEIGHT}.*(buoy|sub|eff)|^gamma_?b$", "effective_unit_weight", _WET),
    Lost("a weight", rf"{_A_WEIGHT}.*(?<!un)sat", "saturated_unit_weight", _WET),
    Lost("a weight", rf"{_A_WEIGHT}.*dry|^rho_?d$", "dry_unit_weight", ("unit_weight", "dry_unit_weight")),
    Lost("a weight", r"^gamma(?!_?w)|weight|density|^rho", "unit_weight", ("unit_weight",), ("kN/m^3",)),
    Lost("a strength", r"^q_?u$|^ucs$|unconfined|compressive_strength", "undrained_strength", ("undrained_strength",),
         remedy="The undrained strength is half the unconfined one: give qu/2 in a column Su"),
    Lost("a strength", r"^[sc]_?u($|[_\d/,])|undrained(?!_(young|modul|stiff))|shear_strength", "undrained_strength",
         ("undrained_strength",)),
    Lost("a strength", r"^(tan|tg|sin)_?\(?(phi|friction)|^tan$|friction_coeff|coefficient_of_friction",
         "friction_angle", ("friction_angle",),
         remedy="It is no angle: give the angle itself, in degrees (the arctangent of tan phi), in a column phi"),
    Lost("a strength", r"^phi|friction_angle|shearing", "friction_angle", ("friction_angle",)),
    Lost("a strength", r"^c'|cohes|strength", "cohesion", ("cohesion",)),
    Lost("a stiffness", r"^(rr|(re)?compression_ratio)$", None, ("compression_index recompression_index",),
         remedy="It is an index over 1 + e0: multiply it by that, and give it in a column Cc or Cr"),
    Lost("the creep", r"^c_?a(lpha)?_?eps(ilon)?$|modified_(secondary|creep)", None, ("secondary_compression_index",),
         remedy="It is a strain: multiply it by 1 + e0, and give it in a column Calpha"),
    Lost("the creep", r"creep|secondary_(comp|cons)", "secondary_compression_index", ("secondary_compression_index",),
         remedy="If it is the fall of the void ratio for a tenfold time, map it with {mapping}"),
    Lost("a stiffness", r"^m_?v$|compressibility", "compressibility", _STIFFNESSES,
         remedy="Give its unit in the header, as mv (m2/MN); if it is in 1/kPa, map it with {mapping}"),
    Lost("a stiffness", r"^m$|oed|constrained", "modulus", _STIFFNESSES),
    Lost("a stiffness", r"^e_?u$|undrained_(young|modul|stiff|elast)", "young", (*_STIFFNESSES, "young"),
         remedy="It is undrained: for immediate displacements map it with {mapping}, and give poisson = 0.5"),
    Lost("a stiffness", r"shear_modul|bulk_modul|subgrade", None, (*_STIFFNESSES, "young"),
         remedy="Give Young's modulus in a column E, or the constrained one in a column Eoed"),
    Lost("a stiffness", r"^e_?('|d|50|ur|ref)?$|young|modul|stiffness", "young", (*_STIFFNESSES, "young"),
         remedy="If it is Young's modulus, map it with {mapping}; head the constrained one Eoed, and a void "
         "ratio e0"),
    Lost("Poisson's ratio", r"poisson|^(v|mu|μ|nu_?u)$", "poisson", ("poisson",)),
    Lost("a preconsolidation", r"^pop$|pre_?overburden", None, ("preconsolidation", "ocr"),
         remedy="Add the effective overburden in the middle of the layer, and give the sum as preconsolidation"),
    Lost("a depth", r"(^|_)depth($|_)", "top", _EXTENTS),
    Lost("an elevation", r"(^|_)(level|elevation|rl)($|_)", "top_elevation", _EXTENTS,
         remedy="If it is that of each layer's top, map it with {mapping}; bases need the tops or thicknesses too"),
)  # fmt: skip
_WATER = Lost(
    "the water table, which water_table= gives,", r"water_?(table|level|depth)|groundwater|^gw[lt]?$|phreatic"
)


_BEDROCK = Lost("the bedrock, which bedrock= gives,", r"bedrock|rock_?(head|level|depth)|(to|of)_rock$")


def soil_schema(*, has_water_table: bool, has_bedrock: bool) -> Schema:
    """A column for the water table or the bedrock is a loss only if the call gives none."""
    extents = dict.fromkeys(_EXTENTS, ("m",))
    return Schema(
        what="soil table",
        numbers={**extents, **{name: (rule.unit,) for name, rule in RULES.items()}},
        texts=("name", "drainage"),
        groups=("borehole",),
        derived=(*DERIVED, *_LEVELS.values(), *_ELASTIC),
        spare=_ELASTIC,
        capitals=("E",),
        most_rows=MOST_LAYERS,
        essential=("top", "bottom", *_LEVELS.values(), "unit_weight"),
        aliases={
            "depth_from": "top", "from": "top", "depth_to": "bottom", "to": "bottom",
            "soil_type": "name", "soil": "name",
            "total_unit_weight": "unit_weight", "bulk_unit_weight": "unit_weight", "gamma": "unit_weight",
            "phi": "friction_angle", "effective_friction_angle": "friction_angle",
            "c": "cohesion", "effective_cohesion": "cohesion", "constrained_modulus": "modulus",
            "cc": "compression_index", "cr": "recompression_index", "e0": "void_ratio",
            "cv": "consolidation_coefficient",
        },
        spellings=_SPELLINGS,
        rivals={"top_elevation": "top", "bottom_elevation": "bottom"},
        levels=_LEVELS,
        traps={
            "ko": "k0", "phi": "friction_angle", "friction": "friction_angle", "cohesion": "cohesion",
            "gamma": "unit_weight", "weight": "unit_weight",
        },
        lost=(*[_WATER] * (not has_water_table), *[_BEDROCK] * (not has_bedrock), *_LOST),
    )  # fmt: skip
