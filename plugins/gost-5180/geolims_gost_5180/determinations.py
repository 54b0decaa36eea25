"""One row's value, or the finding that says why it has none."""

from collections.abc import Collection
from decimal import Decimal

from geolims.sdk import Result, Row, Text, Translator

from . import formulas
from .journal import Pycnometer, Ring, Tin

_ = Translator(__name__)

# What a sample's properties can hold.
WETTEST_PCT = 2000
DENSEST_G_CM3 = 6


def of_tin(row: Tin, path: str, result: Result) -> Decimal | None:
    if row.wet_g is not None and row.dry_g is not None and row.dry_g > row.wet_g:
        message = _("The dry mass, {dry} g, is above the wet mass, {wet} g.", dry=row.dry_g, wet=row.wet_g)
        return _impossible(message, f"{path}.dry_g", result)
    if row.wet_g is None or row.dry_g is None or row.tin_g is None:
        return _unfinished(row, ["wet_g", "dry_g"], ["tin_g"], path, result)
    if row.dry_g <= row.tin_g or formulas.water_content(row.wet_g, row.dry_g, row.tin_g) > WETTEST_PCT:
        message = _("{dry} g leaves next to no dry soil in a tin of {tin} g.", dry=row.dry_g, tin=row.tin_g)
        return _impossible(message, f"{path}.dry_g", result)
    return formulas.water_content(row.wet_g, row.dry_g, row.tin_g)


def of_ring(row: Ring, path: str, result: Result) -> Decimal | None:
    if row.full_g is None or row.plates_g is None or row.ring_g is None or row.volume_cm3 is None:
        return _unfinished(row, ["full_g", "plates_g"], ["ring_g", "volume_cm3"], path, result)
    density = formulas.ring_density(row.full_g, row.ring_g, row.plates_g, row.volume_cm3)
    if not Decimal("0.01") <= density <= DENSEST_G_CM3:
        soil = row.full_g - row.ring_g - row.plates_g
        message = _("{soil} g of soil cannot fill a ring of {volume} cm³.", soil=soil, volume=row.volume_cm3)
        return _impossible(message, f"{path}.full_g", result)
    return density


def of_pycnometer(row: Pycnometer, path: str, result: Result) -> Decimal | None:
    both, water, celsius = row.with_both_g, row.with_water_g, row.temperature_c
    if row.with_soil_g is None or row.empty_g is None or both is None or water is None or celsius is None:
        weighed = ["with_soil_g", "with_both_g", "with_water_g", "temperature_c"]
        return _unfinished(row, weighed, ["empty_g"], path, result)
    if celsius > formulas.WARMEST_WATER_C:
        message = _("The density of water is known from 0 to 40 °C, not at {t} °C.", t=celsius)
        result.error("temperature_out_of_range", message, field=f"{path}.temperature_c")
        return None
    result.rely_on(formulas.WATER_DENSITY)
    soil = formulas.dry_mass(row.with_soil_g - row.empty_g, row.hygroscopic_pct or Decimal(0))
    if soil > 0 and soil + water > both:
        density = formulas.particle_density(soil, both, water, formulas.water_density(celsius))
        if Decimal("1.01") <= density <= DENSEST_G_CM3:
            return density
    return _impossible(_("These masses give no particle density between 1 and 6 g/cm³."), f"{path}.with_both_g", result)


def _impossible(message: Text, path: str, result: Result) -> Decimal | None:
    result.error("impossible_masses", message, field=path)
    return None


def _unfinished(
    row: Row, weighed: Collection[str], tares: Collection[str], path: str, result: Result
) -> Decimal | None:
    """Report what a row still lacks, and return None.

    A weighing that is still to come is normal, and gets a note. A missing tare is not, and gets a warning.
    """
    blank = [row.quantity_of(name) for name, value in row if value is None]
    if awaited := next((column for column in blank if column.key in weighed), None):
        message = _("Still to be entered: “{column}”.", column=awaited.label)
        result.note("awaiting_weighing", message, field=f"{path}.{awaited.key}")
    if tare := next((column for column in blank if column.key in tares), None):
        message = _("“{column}” is neither typed nor in the register, so the row is left out.", column=tare.label)
        result.warn("no_tare", message, field=f"{path}.{tare.key}")
    return None
