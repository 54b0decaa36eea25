"""The specimens' physical properties (table А.1) and their moistening (Г.2)."""

from collections.abc import Mapping
from decimal import Decimal

from geolims.sdk import Quantity, Result, Translator, oedometer, phases, properties, units
from geolims.sdk.oedometer import Condition

from .journal import Role, Run
from .schemes import Test

_ = Translator(__name__)

Conditions = Mapping[str, Condition]

_FULL_SATURATION = Decimal("0.9")
_MOISTENING_COLUMNS = (
    oedometer.SPECIMEN,
    Quantity.number("target_water_content_pct", _("Target water content"), unit=units.PERCENT, step="0.1"),
    Quantity.number("water_cm3", _("Water to add"), symbol="Q", unit=units.CM3, step="0.1"),
    Quantity.number("water_content_pct", _("Water content reached"), symbol="w", unit=units.PERCENT, step="0.1"),
)


def water_to_add(dry_density: Decimal, volume_cm3: Decimal, natural_pct: Decimal, target_pct: Decimal) -> Decimal:
    """Water to add: Q = ρd·V·(w target − w) / ρw, formula (Г.1)."""
    return dry_density * volume_cm3 * (target_pct - natural_pct) / 100 / phases.WATER_DENSITY


def moisture_reached(density: Decimal, dry_density: Decimal) -> Decimal:
    """Water content reached, in percent: w = ρ / ρd − 1, formula (Г.2)."""
    return (density / dry_density - 1) * 100


def natural_moisture(test: Test) -> Decimal | None:
    own = test.natural.specimen.water_content_pct if test.natural else None
    return test.journal.water_content_pct if own is None else own


def conditions_at_loading(result: Result, test: Test) -> Conditions:
    """Return each specimen's condition as it went into the oedometer. Dry density is only ever the specimen's own."""
    conditions = {}
    for run in test.runs:
        typed = run.specimen.water_content_pct
        moistened = run.specimen.role == Role.MOISTENED
        cut = oedometer.initial_condition(result, run, natural_moisture(test) if moistened or typed is None else typed)
        if moistened:
            reached = _reached(run, cut.dry_density_g_cm3)
            cut = Condition(reached if typed is None else typed, cut.dry_density_g_cm3)
        conditions[run.specimen.id] = cut
    return conditions


def tabulate_properties(result: Result, test: Test, conditions: Conditions) -> None:
    initial = [(run, conditions[run.specimen.id]) for run in test.runs]
    oedometer.tabulate_properties(result, test.journal, initial, clause="6.3")
    if rows := moistening(result, test, conditions):
        result.tabulate("moistening", _("Moistening"), _MOISTENING_COLUMNS, rows, in_protocol=False)


def _reached(run: Run, dry_density: Decimal | None) -> Decimal | None:
    specimen = run.specimen
    if not (specimen.moistened_ring_with_soil_g and specimen.ring_mass_g and specimen.volume_cm3 and dry_density):
        return None
    density = (specimen.moistened_ring_with_soil_g - specimen.ring_mass_g) / specimen.volume_cm3
    return moisture_reached(density, dry_density)


def _even_target(test: Test, dry_density: Decimal | None, place: int) -> Decimal | None:
    """Return a target water content, in equal steps from the natural one to a degree of saturation of 0.9 (Г.1)."""
    natural, solid = natural_moisture(test), test.journal.particle_density_g_cm3
    voids = Condition(None, dry_density).void_ratio(solid)
    if natural is None or solid is None or voids is None:
        return None
    saturated = _FULL_SATURATION * voids * phases.WATER_DENSITY / solid * 100
    return properties.WATER_CONTENT.reported(natural + (saturated - natural) * place / (len(test.moistened) + 1))


def moistening(
    result: Result, test: Test, conditions: Conditions
) -> list[tuple[str, Decimal | None, Decimal | None, Decimal | None]]:
    """Return each moistened specimen's number with its target, the water to add and the moisture reached."""
    natural, rows = natural_moisture(test), []
    for place, run in enumerate(test.moistened, start=1):
        condition, volume = conditions[run.specimen.id], run.specimen.volume_cm3
        dry = oedometer.dry_density_or_sample(test.journal, condition)
        target, water = run.specimen.target_water_content_pct, None
        if target is None:
            target = _even_target(test, dry, place)
        if natural is not None and target is not None and target <= natural:
            message = _("the target, {target} %, is not above the natural {w} %.", target=target, w=natural)
            result.warn(
                "moisture_series", run.says(message), clause="Г.2", field=f"{run.path}.target_water_content_pct"
            )
        elif dry and volume and natural is not None and target is not None:
            water = water_to_add(dry, volume, natural, target)
        rows.append((run.specimen.id, target, water, _reached(run, condition.dry_density_g_cm3)))
    return rows
