"""The load steps of one face, and their checks (6.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from statistics import median

from geolims.sdk import Result, Text, Translator, fit_line, mean, settle

from .journal import Face, Load

_ = Translator(__name__)

CONE_KG = Decimal("0.3")
_STEPS = range(6, 10)
_LEAST_DEPTH_MM = 10
_FREE_SINKING_S = (30, 60)
_STABLE_MM = Decimal("0.1")
_SCATTER_SHARE = Decimal("0.05")


def depth_squared(step: Load) -> Decimal:
    """Cone depth squared: h², in cm²."""
    return (step.depth_mm / 10) ** 2


@dataclass(frozen=True)
class Loading:
    """The load steps of one face. `steps` are in order of load, and `rows` are their places in the journal."""

    face: Face
    rows: Sequence[int]
    steps: Sequence[Load]

    @cached_property
    def line(self) -> tuple[Decimal, Decimal] | None:
        """The fitted line P = P0 + b·h², as (P0, b) (6.3.3)."""
        return fit_line([(depth_squared(step), step.load_kg) for step in self.steps])

    @property
    def deepens(self) -> bool:
        return len(self.steps) == 1 or (self.line is not None and self.line[1] > 0)

    @cached_property
    def offset_kg(self) -> Decimal:
        """The correction P0 (6.3.5): any positive one, however small. Zero in place of a negative one."""
        if self.line and self.deepens and settle(self.line[0]) > 0:
            return self.line[0]
        return Decimal(0)

    @cached_property
    def usual_step_kg(self) -> Decimal | None:
        """The median rise of the load from one step to the next."""
        rises = [step.load_kg - before.load_kg for before, step in pairwise(self.steps)]
        return median(rises) if rises else None

    def resistance_at(self, step: Load) -> Decimal | None:
        """Penetration resistance at a step: R = (P − P0) / h², in kgf/cm² (6.3.1)."""
        return (step.load_kg - self.offset_kg) / depth_squared(step) if self.deepens else None

    @cached_property
    def step_resistances(self) -> list[Decimal]:
        """The resistance at each step; empty if the depth does not grow with the load."""
        return [value for step in self.steps if (value := self.resistance_at(step)) is not None]

    @cached_property
    def resistance(self) -> Decimal | None:
        """The face's resistance: the mean over its steps (6.3.4).

        None where steps lighter than P0 leave nothing of it.
        """
        average = mean(self.step_resistances) if self.step_resistances else Decimal(0)
        return average if average > 0 else None


def loadings(loads: Sequence[Load]) -> list[Loading]:
    ordered = sorted(range(len(loads)), key=lambda row: (loads[row].load_kg, loads[row].depth_mm))
    by_face = {face: [row for row in ordered if loads[row].face is face] for face in Face}
    return [Loading(face, rows, [loads[row] for row in rows]) for face, rows in by_face.items() if rows]


def check_loading(result: Result, loading: Loading) -> None:
    def on_face(fault: Text) -> Text:
        return _("The {face} face: {fault}.", face=loading.face, fault=fault)

    if len(loading.steps) not in _STEPS:
        fault = _("the number of load steps is {count}, not 6–9", count=len(loading.steps))
        result.warn("step_count", on_face(fault), clause="6.2.4", field="loads")
    if (deepest := max(step.depth_mm for step in loading.steps)) < _LEAST_DEPTH_MM:
        fault = _("the cone reached {depth} mm, less than 10 mm", depth=deepest)
        result.warn("too_shallow", on_face(fault), clause="6.2.4", field="loads")
    if not loading.deepens:
        fault = _("the depth does not grow with the load, so there is no resistance")
        result.error("no_penetration", on_face(fault), clause="6.3.3", field="loads")
    first, (shortest, longest) = loading.steps[0], _FREE_SINKING_S
    if first.load_kg == CONE_KG and first.held_s is not None and not shortest <= first.held_s <= longest:
        fault = _("the cone sank freely for {time} s, not 30–60 s", time=first.held_s)
        result.warn("free_sinking_time", on_face(fault), clause="6.2.1", field=f"loads.{loading.rows[0]}.held_s")
    for row, (before, step) in zip(loading.rows[1:], pairwise(loading.steps), strict=True):
        if step.load_kg == before.load_kg:
            fault = _("the load of {load} kg is given twice", load=step.load_kg)
            result.error("duplicate_step", on_face(fault), clause="6.2.2", field=f"loads.{row}.load_kg")
        elif step.depth_mm < before.depth_mm:
            fault = _("under more load the depth fell from {was} to {now} mm", was=before.depth_mm, now=step.depth_mm)
            is_scatter = before.depth_mm - step.depth_mm <= _SCATTER_SHARE * before.depth_mm
            add_finding = result.note if is_scatter else result.warn
            add_finding("depth_decreases", on_face(fault), clause="6.2.2", field=f"loads.{row}.depth_mm")
    for row, step in zip(loading.rows, loading.steps, strict=True):
        if step.load_kg < CONE_KG:
            fault = _("{load} kg is less than the cone’s own 0.3 kg; enter the total load", load=step.load_kg)
            result.warn("load_below_cone", on_face(fault), clause="5.1", field=f"loads.{row}.load_kg")
        if step.last_15_s_mm is not None and step.last_15_s_mm > _STABLE_MM:
            fault = _("the cone still sank {depth} mm in 15 s, more than 0.1 mm", depth=step.last_15_s_mm)
            result.warn("not_stabilised", on_face(fault), clause="6.2.3", field=f"loads.{row}.last_15_s_mm")
        if step.load_kg <= settle(loading.offset_kg):
            fault = _("{load} kg does not exceed the correction, so this step lowers the mean", load=step.load_kg)
            add_finding = result.error if loading.resistance is None else result.warn
            add_finding("load_below_offset", on_face(fault), clause="6.3.5", field=f"loads.{row}.load_kg")
