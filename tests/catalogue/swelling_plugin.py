"""An outside plugin with properties and equipment that the core has never heard of."""

from decimal import Decimal

from geolims import sdk
from geolims.sdk import Basis, Equipment, EquipmentKind, Method, Property, Quantity, SafeSide, Text, field, units

PRESSURE = Quantity.number(
    "swelling_pressure_kpa",
    Text.of(en="Swelling pressure", ru="Давление набухания"),
    symbol="p_sw",
    unit=units.KPA,
    step="1",
)
PERMEABILITY = Quantity.number(
    "permeability_m_day", Text.of(en="Permeability", ru="Коэффициент фильтрации"), unit=Text.of(en="m/day", ru="м/сут")
)
SHRINKAGE = Quantity.number("shrinkage_pct", Text.of(en="Shrinkage", ru="Усадка"), unit=units.PERCENT, step="0.1")
TITLE = Text.of(en="Swelling", ru="Набухание")


class Swelling(sdk.Journal):
    device: str | None = field(Text.of(en="Device", ru="Прибор"), equipment=Equipment("swell_meter"))
    pressure_kpa: Decimal | None = field(PRESSURE.label, unit=units.KPA)
    cohesion_kpa: Decimal | None = field(sdk.properties.COHESION.label)


def calculate(journal):
    result = sdk.Result()
    result.report(PRESSURE, journal.pressure_kpa, remark=Text.of(en="confined", ru="без расширения"))
    result.report(SHRINKAGE, journal.pressure_kpa and journal.pressure_kpa / 50)
    result.report(sdk.properties.COHESION, journal.cohesion_kpa, basis=Basis.TABULATED)
    return result


@sdk.hookimpl
def register_methods():
    provides = [PRESSURE.key, SHRINKAGE.key, "cohesion_kpa"]  # nobody declares the shrinkage
    named = {"id": "swelling", "title": TITLE, "standard": TITLE, "example": {"pressure_kpa": "120"}}
    return [Method(journal=Swelling, calculate=calculate, provides=provides, page="swelling/page.html", **named)]


@sdk.hookimpl
def register_properties():
    pressure = Property(
        PRESSURE,
        minimum=0,
        maximum=5000,
        conditions=Text.of(en="How it was held", ru="Как был закреплён образец"),
        safe_side=SafeSide.UPPER,
        headings=["Давление набухания"],
        ags="CONG_SPRS",
        charted=True,
    )
    return [pressure, Property(PERMEABILITY, group=sdk.PropertyGroup.PHYSICAL, headings=["Коэффициент фильтрации"])]


@sdk.hookimpl
def register_equipment():
    return [EquipmentKind("swell_meter", Text.of(en="Swell meter", ru="Прибор набухания"))]
