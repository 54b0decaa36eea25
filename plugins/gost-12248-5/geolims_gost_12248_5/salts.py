"""The salt that the filtrates carry off, and the degree of leaching (9.11, 9.12)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, pairwise

from geolims.sdk import Point, Result, Translator, mean
from geolims.sdk.oedometer import State

from . import quantities as q
from .journal import Filtrate, Role, Run
from .schemes import Test

_ = Translator(__name__)


def salt_removed(filtrates: Sequence[Filtrate], feed_residue: Decimal) -> list[Decimal]:
    """Salt removed up to each filtrate, in g: M = Σ Ki·Vi (9.11).

    Ki is the mean of two successive residues, less the feed's.
    """
    pairs = pairwise([*filtrates[:1], *filtrates])
    portions = []
    for earlier, later in pairs:
        concentration = mean((earlier.residue_g_l, later.residue_g_l)) - feed_residue
        portions.append(concentration * later.volume_l)
    return list(accumulate(portions))


def leaching_degree(salt_g: Decimal, salinity_pct: Decimal, dry_mass_g: Decimal) -> Decimal:
    """Degree of leaching: β = M / (Dsal·m1), formula (9.4)."""
    return salt_g / (salinity_pct / 100 * dry_mass_g)


def initial_salinity(salt_g: Decimal, dry_mass_g: Decimal, final_mass_g: Decimal, final_pct: Decimal) -> Decimal:
    """Initial salinity, in percent: D0 = (M + m2·D1) / m1, formula (9.5)."""
    return (salt_g + final_mass_g * final_pct / 100) / dry_mass_g * 100


@dataclass(frozen=True)
class Leaching:
    """One specimen's salt balance."""

    run: Run
    removed: Sequence[Point]  # M by time; never empty
    dry_mass_g: Decimal
    salinity_pct: Decimal  # D0 where it is known, else the monolith's
    corrected: bool

    def degree(self, salt_g: Decimal, salinity_pct: Decimal | None = None) -> Decimal:
        return leaching_degree(salt_g, salinity_pct or self.salinity_pct, self.dry_mass_g)

    @property
    def salt_g(self) -> Decimal:
        return self.removed[-1][1]

    @property
    def final_degree(self) -> Decimal:
        """The degree of leaching after the last filtrate, rounded as it is reported."""
        return q.DEGREE.reported(self.degree(self.salt_g))


def read_leachings(result: Result, test: Test, dry_masses: Mapping[str, Decimal | None]) -> dict[Role, Leaching]:
    """Return the salt balance of each specimen that has one. A finding says why a leached specimen has none."""
    runs = [run for run in (test.filtered, test.by_role.get(Role.LEACHED)) if run]
    _check_owners(result, test, runs)
    found = {run.specimen.role: _leaching(result, test, run, dry_masses[run.specimen.id]) for run in runs}
    return {role: leaching for role, leaching in found.items() if leaching}


def _check_owners(result: Result, test: Test, runs: Sequence[Run]) -> None:
    owners = {row.specimen: index for index, row in enumerate(test.journal.filtrates)}
    for number in sorted(owners.keys() - {run.specimen.id for run in runs}):
        path = f"filtrates.{owners[number]}.specimen"
        if any(specimen.id == number for specimen in test.journal.specimens):
            message = _("Specimen {id} is not filtered in this scheme, so its filtrates are left out.", id=number)
            result.warn("not_in_scheme", message, clause="8.16", field=path)
        else:
            message = _("Specimen {id} has filtrates but no complete row among the specimens.", id=number)
            result.error("unknown_specimen", message, clause="8.16", field=path)


def _filtrates_of(result: Result, test: Test, run: Run) -> list[Filtrate] | None:
    """Return a specimen's filtrates, oldest first. None, with an error, where their order is unknown."""
    own = [(index, row) for index, row in enumerate(test.journal.filtrates) if row.specimen == run.specimen.id]
    own.sort(key=lambda item: item[1].elapsed_min)
    for (_index, before), (index, row) in pairwise(own):
        if row.elapsed_min == before.elapsed_min:
            message = run.says(_("two filtrates have the same time, {time} min.", time=row.elapsed_min))
            result.error("conflicting_filtrates", message, clause="8.16", field=f"filtrates.{index}.elapsed_min")
            return None
    feed = test.journal.feed_residue_g_l
    for index, row in own:
        if row.residue_g_l < feed:
            message = _("a residue of {value} g/L is below the feed water's {feed}.", value=row.residue_g_l, feed=feed)
            result.warn("salt_balance", run.says(message), clause="9.11", field=f"filtrates.{index}.residue_g_l")
    return [row for _index, row in own]


def _leaching(result: Result, test: Test, run: Run, dry_mass: Decimal | None) -> Leaching | None:
    filtrates = _filtrates_of(result, test, run)
    if filtrates is None or not (filtrates or run.loading(State.LEACHING) or run.loading(State.LEACHED)):
        return None
    if not filtrates:
        cause, path = _("there are no filtrates"), "filtrates"
    elif dry_mass is None:
        cause, path = _("its dry mass is not given"), f"{run.path}.dry_mass_g"
    else:
        salts = salt_removed(filtrates, test.journal.feed_residue_g_l)
        own = _own_salinity(result, run, salts[-1], dry_mass)
        salinity = test.journal.salinity_pct if own is None else own
        if salinity is not None and q.INITIAL_SALINITY.reported(salinity) > 0:
            removed = [(row.elapsed_min, salt) for row, salt in zip(filtrates, salts, strict=True)]
            return Leaching(run, removed, dry_mass, salinity, own is not None)
        cause, path = _("the salinity is not given, or is zero"), "salinity_pct"
    message = _("the degree of leaching is unknown, because {cause}.", cause=cause)
    result.warn("leaching_not_shown", run.says(message), clause="9.11", field=path)
    return None


def _own_salinity(result: Result, run: Run, salt_g: Decimal, dry_mass: Decimal) -> Decimal | None:
    mass, salinity = run.specimen.final_dry_mass_g, run.specimen.final_salinity_pct
    if mass is not None and mass > (before := q.DRY_MASS.reported(dry_mass)):
        message = _("the dry mass grew from {before} to {after} g during leaching.", before=before, after=mass)
        result.warn("salt_balance", run.says(message), clause="9.12", field=f"{run.path}.final_dry_mass_g")
    if mass is None or salinity is None:
        message = _("the degree of leaching is not corrected without the dry mass and salinity after the test.")
        column = "final_dry_mass_g" if mass is None else "final_salinity_pct"
        result.note("leaching_not_corrected", run.says(message), clause="9.12", field=f"{run.path}.{column}")
        return None
    own = initial_salinity(salt_g, dry_mass, mass, salinity)
    if (reported := q.INITIAL_SALINITY.reported(own)) > 100:
        message = _("the initial salinity comes to {value} %: check the volumes and residues.", value=reported)
        result.warn("salt_balance", run.says(message), clause="9.12", field="filtrates")
    return own
