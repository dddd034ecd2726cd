"""What a face or a body can be made of, as the options of a list."""

from collections.abc import Mapping
from typing import Any

from edgewave.case import (
    BoundaryChoice,
    Case,
    ChoiceForEach,
    Dielectric,
    Fluid,
    Porous,
    Surface,
    value_at,
)
from edgewave.physics import MATERIALS, Absorber, Conductor, Impedance
from edgewave_app.features.case import editing
from edgewave_app.features.layout.bodies import bodies_of
from edgewave_app.session import switching_3d
from edgewave_app.session.case_values import CaseValue
from edgewave_app.style import BOUNDARY_STYLES

EACH = "one for each side"
NONE = "none"
# Where each kind of table starts, by its name in the list.
_FACES = {"admittance β": {"admittance": 0.5}}
_FOR_LIGHT = {"dielectric": {"permittivity": 4.0}}
_FOR_SOUND = {"porous": {"flow_resistivity": 2e4}, "fluid": {"density": 2.0, "speed": 0.7}}
_KINDS = {Impedance: "admittance β", Dielectric: "dielectric", Porous: "porous", Fluid: "fluid"}


def name_of(value: Any) -> str:
    """The option that stands for a boundary or a material."""
    if value is None or isinstance(value, tuple):
        return NONE if value is None else EACH
    value = value.material if isinstance(value, Surface) else value
    return str(_KINDS.get(type(value), value.label))


def options_for(each: CaseValue, case: Case) -> dict[str, str]:
    """The names that a face or a fill may take under the case's wave, by their labels."""
    field, names = each.field, [NONE] * (each.is_optional and not _rival(each, case))
    if isinstance(field, BoundaryChoice):
        names += [
            *field.options,
            *[EACH] * (isinstance(field, ChoiceForEach) and not each.path.endswith("]")),
        ]
    if not (isinstance(field, BoundaryChoice) and field.only_words):
        names += [*(_FACES if isinstance(field, BoundaryChoice) else ()), *_tables(case)]
    return {option_label(name, case): name for name in dict.fromkeys([*names, name_of(each.value)])}


def changes_for(each: CaseValue, name: str, case: Case) -> dict[str, Any]:
    """The changes that give a face or a fill the named option.

    A first material settles the wave.
    """
    if name == name_of(each.value):
        return {}
    if case.scene.dimensions == 3:
        return switching_3d.boundary_changes(case, name)
    rival = _rival(each, case)
    cleared: dict[str, Any] = {rival: None} if rival else {}
    if name == EACH:
        table = value_at(case, each.path.removesuffix(".boundary"))
        count = editing.side_count(table["vertices"], table)
        return cleared | {each.path: [each.value or "hard"] * count}
    if name not in (tables := _tables(case)):
        return cleared | {each.path: None if name == NONE else _FACES.get(name, name)}
    was = each.value or (rival and value_at(case, rival))
    wave = "sound" if not case.is_light else "H" if was == "hard" else "E"
    return cleared | {each.path: tables[name], "wave": case.wave or wave}


def _rival(each: CaseValue, case: Case) -> str | None:
    """The path that a choice clears, as a body has either a boundary or a fill."""
    owner, _, name = each.path.rpartition(".")
    other = {"boundary": "fill", "fill": "boundary"}.get(name)
    part = case.scene if each.body is None else bodies_of(case)[each.body]
    is_either = each.is_optional and other in part.fields() and other not in part.required()
    return f"{owner}.{other}" if is_either else None


def option_label(name: str, case: Case) -> str:
    """An option's label, which on metal names the polarization of soft and hard."""
    is_ideal_light = case.is_light and case.wave is None and case.scene.dimensions == 2
    return BOUNDARY_STYLES[name].label if name in BOUNDARY_STYLES and is_ideal_light else name


def _tables(case: Case) -> dict[str, Mapping[str, Any]]:
    """The materials on offer, as a case file's tables by their names.

    Named materials follow the frequency, and so are offered only to a case that has one.
    """
    kind = Conductor if case.is_light else Absorber
    named = [name for name, entry in MATERIALS.items() if isinstance(entry, kind) and case.unit]
    return {**(_FOR_LIGHT if case.is_light else _FOR_SOUND), **{n: {"material": n} for n in named}}
