"""Which specimens and steps each scheme uses, and the curves that it gets from them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from geolims.sdk import Point, Result, Translator, oedometer, on_line

from .journal import CollapseJournal, Role, Run, Scheme, State

_ = Translator(__name__)

CLAUSES = {Scheme.ONE_CURVE: "7.1", Scheme.TWO_CURVES: "7.2", Scheme.COMBINED: "В.1", Scheme.MOISTURE_SERIES: "Г.1"}


@dataclass(frozen=True)
class Test:
    """The runs that the scheme uses, each with only the steps that it uses."""

    journal: CollapseJournal
    scheme: Scheme
    natural: Run | None
    soaked: Run | None
    moistened: Sequence[Run]

    @property
    def runs(self) -> list[Run]:
        return [run for run in (self.natural, self.soaked, *self.moistened) if run]

    @property
    def highest_pressure(self) -> Decimal:
        return max((step.pressure_kpa for run in self.runs for step in run.steps), default=Decimal(0))


@dataclass(frozen=True)
class Curves:
    """Strains by pressure. `unsoaked` and `soaked` are measured; the combined scheme adds their continuations."""

    unsoaked: Sequence[Point] = ()
    soaked: Sequence[Point] = ()
    jump: Sequence[Point] = ()  # the natural specimen before and after its soaking under load
    unsoaked_continued: Sequence[Point] = ()
    soaked_continued: Sequence[Point] = ()

    @property
    def whole_unsoaked(self) -> list[Point]:
        return [*self.unsoaked, *self.unsoaked_continued]

    @property
    def whole_soaked(self) -> list[Point]:
        return [*self.soaked_continued, *self.soaked]

    @property
    def collapse(self) -> list[Point]:
        """Collapse strain, from p = 0: εsl(p) = ε saturated − ε at natural moisture (8.3)."""
        return oedometer.difference(self.whole_soaked, self.whole_unsoaked)


def arrange(result: Result, journal: CollapseJournal, scheme: Scheme, runs: Sequence[Run]) -> Test:
    roles = {Role.NATURAL}
    if journal.has_twins:
        roles |= {Role.SOAKED, Role.MOISTENED} if scheme == Scheme.MOISTURE_SERIES else {Role.SOAKED}
    placed = oedometer.runs_in_scheme(result, runs, roles, scheme, clause=CLAUSES[scheme])
    used = [replace(run, steps=_steps_used(result, scheme, run)) for run in placed]
    natural, soaked = (oedometer.run_with_role(result, used, role) for role in (Role.NATURAL, Role.SOAKED))
    return Test(journal, scheme, natural, soaked, [run for run in used if run.specimen.role == Role.MOISTENED])


def curves_of(test: Test) -> Curves:
    saturated = test.soaked if test.journal.has_twins else test.natural
    curves = Curves(
        unsoaked=test.natural.strains(State.UNSOAKED) if test.natural else (),
        soaked=saturated.strains(State.SOAKED) if saturated else (),
        jump=soaking_jump(test.natural) if test.natural else (),
    )
    return _continued(curves) if test.scheme == Scheme.COMBINED else curves


def soaking_jump(run: Run) -> list[Point]:
    """Return the strain before and after soaking under load; empty unless both were read at one pressure."""
    before, after = run.strains(State.UNSOAKED), run.strains(State.SOAKED)
    return [before[-1], after[0]] if before and after and before[-1][0] == after[0][0] else []


def direct_collapse(jump: Sequence[Point]) -> Decimal | None:
    """Collapse strain on soaking under load: εsl = Δhsl / h0, formula (3)."""
    return jump[1][1] - jump[0][1] if jump else None


def _continued(curves: Curves) -> Curves:
    """Extrapolate the combined scheme's curves (В.2).

    The unsoaked curve goes on with its last slope; the soaked one goes straight back to the origin.
    """
    if not curves.unsoaked or not curves.soaked:
        return curves
    dry = oedometer.from_origin(curves.unsoaked)
    origin = dry[0]
    first = curves.soaked[0]
    return replace(
        curves,
        unsoaked_continued=[(p, on_line(dry[-2], dry[-1], p)) for p, _strain in curves.soaked if p > dry[-1][0]],
        soaked_continued=[(p, on_line(origin, first, p)) for p, _strain in curves.unsoaked if p < first[0]],
    )


def _steps_used(result: Result, scheme: Scheme, run: Run) -> list[oedometer.Step]:
    unsoaked, soaked = run.loading(State.UNSOAKED), run.loading(State.SOAKED)
    if run.specimen.role == Role.SOAKED:
        kept, extra = soaked, unsoaked
    elif unsoaked and soaked and unsoaked[-1].pressure_kpa > soaked[0].pressure_kpa:
        message = _("it cannot be unsoaked after its soaking at {p} kPa.", p=soaked[0].pressure_kpa)
        result.error("soaking_order", unsoaked[-1].says(message), clause=CLAUSES[scheme], field=soaked[0].path)
        return unsoaked
    else:
        if soaked and (not unsoaked or unsoaked[-1].pressure_kpa < soaked[0].pressure_kpa):
            message = soaked[0].says(_("there is no unsoaked reading at the pressure of soaking."))
            result.warn("soaking_order", message, clause=CLAUSES[scheme], field=soaked[0].path)
        kept, extra = (run.steps, []) if scheme == Scheme.COMBINED else (unsoaked + soaked[:1], soaked[1:])
    oedometer.leave_out(result, extra, scheme, clause=CLAUSES[scheme])
    return kept
