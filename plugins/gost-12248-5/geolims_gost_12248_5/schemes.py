"""Which specimens and steps each scheme uses (8.3–8.12), and the strains that it gets from them (9.4–9.8)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from geolims.sdk import Point, Result, Text, Translator, oedometer
from geolims.sdk.oedometer import State, Step

from .journal import Role, Run, Scheme, SuffusionJournal

_ = Translator(__name__)

CLAUSES = {Scheme.ONE_CURVE: "8.4", Scheme.THREE_CURVES: "8.5"}
LOADED_AS = {Role.NATURAL: State.UNSOAKED, Role.SOAKED: State.SOAKED, Role.LEACHED: State.LEACHED}
ROLES = {Scheme.ONE_CURVE: [Role.NATURAL], Scheme.THREE_CURVES: list(Role)}


@dataclass(frozen=True)
class Filtration:
    """Filtration under load, with Δh in mm."""

    run: Run
    step: Step
    height: Decimal  # h0
    start: Decimal  # at the end of the step before
    base: Decimal  # what suffusion is counted from
    end: Decimal

    def strain(self, compression: Decimal) -> Decimal:
        """Suffusion strain: εsf = Δhsf / h0, formulas (9.2) and (9.3)."""
        return (compression - self.base) / self.height


@dataclass(frozen=True)
class Test:
    """The runs that the scheme uses, each with only the steps that it uses."""

    journal: SuffusionJournal
    scheme: Scheme
    by_role: dict[Role, Run | None]

    @property
    def runs(self) -> list[Run]:
        return [run for run in self.by_role.values() if run]

    @property
    def filtered(self) -> Run | None:
        """The specimen that is filtered under load."""
        return self.by_role[Role.NATURAL if self.scheme == Scheme.ONE_CURVE else Role.SOAKED]

    @property
    def final_pressure(self) -> Decimal:
        """The final pressure: the planned one, or the highest applied if that is more."""
        applied = [step.pressure_kpa for run in self.runs for step in run.steps]
        return max([*applied, self.journal.planned_pressure_kpa or Decimal(0)])

    def curve(self, role: Role) -> list[Point]:
        """Return ε = f(p) as the specimen was loaded. The leached one starts where its leaching left it."""
        run = self.by_role.get(role)
        if run is None:
            return []
        loaded, start = run.strains(LOADED_AS[role]), run.strains(State.LEACHING)
        return [*start, *loaded] if role == Role.LEACHED and loaded and loaded[0][0] else loaded

    @property
    def collapse(self) -> list[Point]:
        """Collapse strain, from p = 0: εsl(p) = ε saturated − ε at natural moisture (9.4, 9.7)."""
        saturated = self.filtered.strains(State.SOAKED) if self.filtered else []
        return oedometer.difference(saturated, self.curve(Role.NATURAL))

    @property
    def suffusion(self) -> list[Point]:
        """Suffusion strain, from p = 0: εsf(p) = ε leached − ε saturated (9.8).

        With one curve, it is from that specimen's own filtration (9.5, 9.6).
        """
        if self.scheme == Scheme.ONE_CURVE:
            found = self.filtration
            return oedometer.from_origin([(found.step.pressure_kpa, found.strain(found.end))]) if found else []
        leached = self.curve(Role.LEACHED)
        points = oedometer.difference(leached, self.curve(Role.SOAKED))
        # Unless the leached specimen was read at p = 0 too, its twin's swell would pass for suffusion.
        return oedometer.from_origin(points[1:]) if points and leached[0][0] else points

    @property
    def filtration(self) -> Filtration | None:
        run = self.filtered
        if run is None or not run.loading(State.LEACHING) or run.reference_height_mm is None:
            return None
        step = run.steps[-1]
        known = [each.compression_mm for each in run.steps if each.pressure_kpa == step.pressure_kpa]
        *before, end = [compression for compression in known if compression is not None] or [Decimal(0)]
        if None in known:
            return None
        # 9.6: where soaking did not compress the specimen, the unsoaked height is the base.
        return Filtration(run, step, run.reference_height_mm, before[-1], max(before), end)


def arrange(result: Result, journal: SuffusionJournal, scheme: Scheme, runs: Sequence[Run]) -> Test:
    placed = oedometer.runs_in_scheme(result, runs, ROLES[scheme], scheme, clause=CLAUSES[scheme])
    used = [replace(run, steps=_steps_used(result, scheme, run)) for run in placed]
    return Test(journal, scheme, {role: oedometer.run_with_role(result, used, role) for role in ROLES[scheme]})


def lacks(test: Test) -> list[Text]:
    """Return what the scheme still needs for the test to be finished."""
    found = []
    for role, run in test.by_role.items():
        if reason := oedometer.loading_lack(run, role, LOADED_AS[role], test.final_pressure):
            found.append(reason)
        elif run and run is test.filtered and not run.loading(State.LEACHING):
            found.append(_("specimen {id} has not been filtered under load", id=run.specimen.id))
    return found


def _steps_used(result: Result, scheme: Scheme, run: Run) -> list[Step]:
    role = run.specimen.role
    kept, misplaced = run.loading(LOADED_AS[role]), []
    if role == Role.LEACHED:
        kept = [step for step in run.steps if step.state == State.LEACHED or not step.pressure_kpa]
    elif scheme == Scheme.ONE_CURVE or role == Role.SOAKED:
        last = kept[-1].pressure_kpa if kept else Decimal(0)
        for state in (State.LEACHING,) if role == Role.SOAKED else (State.SOAKED, State.LEACHING):
            steps = run.loading(state)
            fitting = [step for step in steps if last and step.pressure_kpa == last]
            kept += fitting
            misplaced += [] if fitting else steps
        for step in misplaced:
            message = _("soaking and filtration go under the last load step, which is {p} kPa.", p=last)
            clause = "8.11" if role == Role.SOAKED else "8.4"
            result.error("step_order", step.says(message), clause=clause, field=f"{step.path}.pressure_kpa")
    extra = [step for step in run.steps if step not in kept and step not in misplaced]
    oedometer.leave_out(result, extra, scheme, clause=CLAUSES[scheme])
    return kept
