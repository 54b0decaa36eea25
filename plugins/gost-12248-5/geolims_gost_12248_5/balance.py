"""What the journal says twice about salt: the filtrates, the dry mass lost, and the salinity before and after."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from geolims.sdk import Result, Text, Translator, slips
from geolims.sdk.oedometer import State

from . import quantities as q
from .filtrates import Series, check_outlier, looks_like_running_totals, read_series
from .journal import Role, Run, SaltKind, SuffusionJournal
from .salts import initial_salinity
from .schemes import Test
from .specimens import MASS_TOLERANCE, Cut, is_usual_density

_ = Translator(__name__)

_FACTOR = Decimal("1.5")
_WEIGHING_NOISE = Decimal("0.01")  # of the dry mass
_SALINITY_NOISE_PCT = Decimal("0.5")
_CLOSE = Decimal("0.1")  # the share within which a correction must bring two figures
_NEARLY_ALL = Decimal("0.95")
_MOST_SALINITY_PCT, _MOST_READILY_SOLUBLE_PCT = 80, 40
_MOST_RESIDUE_G_L = 400


@dataclass(frozen=True)
class Balance:
    """A specimen's dry mass before and after the test, and its filtrates."""

    run: Run
    before_g: Decimal
    after_g: Decimal
    series: Series

    @property
    def lost_g(self) -> Decimal:
        return self.before_g - self.after_g

    def disagrees(self, salt_g: Decimal) -> bool:
        return _differ(salt_g, self.lost_g, _WEIGHING_NOISE * self.before_g)

    def is_close(self, salt_g: Decimal) -> bool:
        return abs(salt_g - self.lost_g) <= _CLOSE * self.lost_g


def check_all(result: Result, test: Test, cuts: Mapping[str, Cut]) -> None:
    _check_plausible(result, test.journal)
    for run in test.runs:
        before = cuts[run.specimen.id].dry_mass_g
        if run is not test.filtered and run.specimen.role != Role.LEACHED:
            _check_masses(result, run, before, Decimal(0))
        elif series := read_series(test.journal.filtrates, run, test.journal.feed_residue_g_l):
            _check_leached(result, test.journal, run, series, before)


def _differ(first: Decimal, second: Decimal, noise: Decimal) -> bool:
    return max(first, second) > _FACTOR * min(first, second) and abs(first - second) > noise


def _check_leached(result: Result, journal: SuffusionJournal, run: Run, series: Series, before: Decimal | None) -> None:
    after = run.specimen.final_dry_mass_g or run.specimen.weighed_final_dry_g
    if before is None or after is None:
        _check_unweighed(result, run, series)
        return
    balance = Balance(run, before, after, series)
    portions = series.as_portions()
    disagrees = balance.disagrees(series.salt_g)
    if disagrees and portions and (looks_like_running_totals(series) or balance.is_close(portions.salt_g)):
        _report_salt(result, balance, _running_totals(portions))
        return
    correction = check_outlier(result, run, series, balance.lost_g)
    if disagrees:
        _explain_salt(result, balance, correction)
    elif correction is None and not _check_masses(result, run, before, series.salt_g):
        _check_salinity(result, journal, balance)


def _check_unweighed(result: Result, run: Run, series: Series) -> None:
    portions = series.as_portions()
    if portions and looks_like_running_totals(series):
        message = _("the filtrates carry {salt} g of salt.", salt=q.SALT.reported(series.salt_g))
        message = Text.join(" ", (message, _running_totals(portions)))
        slips.report(result, "salt_balance", run.says(message), field=_last_volume(series), clause="9.11")
    else:
        check_outlier(result, run, series, None)


def _running_totals(portions: Series) -> Text:
    return _(
        "The volumes look like running totals, which would give {salt} g. Type what passed since the filtrate before.",
        salt=q.SALT.reported(portions.salt_g),
    )


def _last_volume(series: Series) -> str:
    return f"{list(series.rows)[-1]}.volume_l"


def _explain_salt(result: Result, balance: Balance, in_filtrates: slips.Correction | None) -> None:
    """Report filtrates that disagree with the mass lost: against the mass or the filtrates, if a slip tells which."""
    run, salt = balance.run, balance.series.salt_g
    if in_filtrates is None:
        _check_masses(result, run, balance.before_g, salt)
        if _mass_correction(run, balance.before_g, salt):
            return
    advice = _("Check the volumes (litres since the filtrate before), the residues and both dry masses.")
    _report_salt(result, balance, advice, in_filtrates)


def _report_salt(result: Result, balance: Balance, advice: Text, correction: slips.Correction | None = None) -> None:
    message = _(
        "the filtrates carry {salt} g of salt, but the specimen lost {lost} g of dry mass.",
        salt=q.SALT.reported(balance.series.salt_g),
        lost=q.SALT.reported(balance.lost_g),
    )
    message = balance.run.says(Text.join(" ", (message, advice)))
    field = _last_volume(balance.series)
    slips.report(result, "salt_balance", message, field=field, correction=correction, clause="9.11")


def _mass_correction(run: Run, before: Decimal, salt_g: Decimal) -> slips.Correction | None:
    """Return the slip in the typed m2 that explains a failed mass balance, if there is one.

    A small gap is as likely to lie in the filtrates, and an m1 that the ring cannot hold proves nothing.
    """
    typed, expected, volume = run.specimen.final_dry_mass_g, before - salt_g, run.specimen.volume_cm3
    if typed is None or abs(typed - expected) <= _CLOSE * before or (volume and not is_usual_density(before / volume)):
        return None
    limits = slips.around(expected, _WEIGHING_NOISE * before / 2)
    return slips.only_meaning(f"{run.path}.final_dry_mass_g", typed, limits)


def _check_masses(result: Result, run: Run, before: Decimal | None, salt_g: Decimal) -> bool:
    """Warn if the dry mass after the test, typed or weighed, is not m1 less the salt. Return whether it warned."""
    if before is None:
        return False
    masses = {"final_dry_mass_g": run.specimen.final_dry_mass_g}
    if run.loading(State.LEACHING) or run.loading(State.LEACHED):  # the shared checks weigh up any other ring
        masses["final_ring_with_soil_g"] = run.specimen.weighed_final_dry_g
    for column, after in masses.items():
        if after is None or abs(before - salt_g - after) <= MASS_TOLERANCE * before:
            continue
        message = _(
            "the dry mass was {before} g and {salt} g of salt was removed, but {after} g is left; "
            "the balance must close within 3 %.",
            before=q.DRY_MASS.reported(before),
            salt=q.SALT.reported(salt_g),
            after=q.DRY_MASS.reported(after),
        )
        correction = _mass_correction(run, before, salt_g)
        slips.report(result, "mass_balance", run.says(message), field=f"{run.path}.{column}", correction=correction)
        return True
    return False


def _check_salinity(result: Result, journal: SuffusionJournal, balance: Balance) -> None:
    """Compare D0 with the monolith's salinity, once the filtrates and the masses agree with each other."""
    run, monolith, final = balance.run, journal.salinity_pct, balance.run.specimen.final_salinity_pct
    if not monolith or final is None or run.specimen.final_dry_mass_g is None:
        return
    final_cell, salt = f"{run.path}.final_salinity_pct", balance.series.salt_g
    own = initial_salinity(salt, balance.before_g, balance.after_g, final)

    correction = _moved_point(balance, final, own, monolith)
    final_too_low = correction is not None and correction.field == final_cell and correction.likely > final
    too_clean = final_too_low and _ends_too_clean(balance, own, monolith)
    if not too_clean and not _differ(own, monolith, _SALINITY_NOISE_PCT):
        return
    message = _(
        "the salt balance gives an initial salinity of {own} %, but the monolith has {monolith} %. "
        "Check that the salinities before and after the test are in percent, not fractions.",
        own=q.INITIAL_SALINITY.reported(own),
        monolith=monolith,
    )
    slips.report(result, "salt_balance", run.says(message), field=final_cell, correction=correction, clause="9.12")


def _moved_point(balance: Balance, final: Decimal, own: Decimal, monolith: Decimal) -> slips.Correction | None:
    """Find the moved decimal point, in D1 or in Dsal, that brings D0 nearest to Dsal.

    Specimens differ too much from their monolith for swapped digits to be told.
    """
    fits = []
    for places in (1, 2, -1):
        moved_final, moved_monolith = (Decimal(f"{typed.scaleb(places):f}") for typed in (final, monolith))
        mended = initial_salinity(balance.series.salt_g, balance.before_g, balance.after_g, moved_final)
        in_final = slips.Correction(f"{balance.run.path}.final_salinity_pct", final, moved_final)
        fits.append((abs(mended / monolith - 1), in_final))
        fits.append((abs(own / moved_monolith - 1), slips.Correction("salinity_pct", monolith, moved_monolith)))
    misfit, correction = min(fits)
    return correction if misfit <= _CLOSE and correction.likely <= 100 else None


def _ends_too_clean(balance: Balance, own_pct: Decimal, monolith_pct: Decimal) -> bool:
    """Tell whether D1 says that nearly all the salt is gone, while the monolith and the last filtrate say otherwise.

    A D1 typed as a fraction barely moves D0, yet takes the degree of leaching to 1.
    """
    residues = balance.series.net_residues
    if own_pct <= 0 or own_pct > (1 - _CLOSE) * monolith_pct:
        return False
    degree = balance.series.salt_g / (own_pct / 100 * balance.before_g)
    return degree >= _NEARLY_ALL and residues[-1] > (1 - degree) * max(residues)


def _check_plausible(result: Result, journal: SuffusionJournal) -> None:
    most = _MOST_READILY_SOLUBLE_PCT if journal.salt_kind == SaltKind.READILY_SOLUBLE else _MOST_SALINITY_PCT
    if journal.salinity_pct is not None and journal.salinity_pct > most:
        message = _(
            "A salinity of {value} % is hardly possible: over {most} % of such salts is a salt bed, not a soil.",
            value=journal.salinity_pct,
            most=most,
        )
        slips.report(result, "implausible", message, field="salinity_pct")
    for index, row in enumerate(journal.filtrates):
        if row.residue_g_l > _MOST_RESIDUE_G_L:
            message = _(
                "A residue of {value} g/L is more than a saturated brine holds. Check that it is not in mg/L.",
                value=row.residue_g_l,
            )
            slips.report(result, "implausible", message, field=f"filtrates.{index}.residue_g_l")
