"""What the method adds to the catalogue of sample properties."""

from geolims.sdk import Property, SafeSide, Translator

from . import quantities as q
from .journal import Role

_ = Translator(__name__)

_INTERVAL = _("The interval of pressure: “0.1–0.2 MPa”.")


def _modulus(role: Role, ags: str, *headings: str) -> Property:
    quantity = q.of_role(q.MODULUS, role)
    return Property(
        quantity, above=0, maximum=10_000, conditions=_INTERVAL, safe_side=SafeSide.LOWER, headings=headings, ags=ags
    )


def _coefficient(role: Role, ags: str) -> Property:
    quantity = q.of_role(q.COEFFICIENT, role)
    return Property(quantity, minimum=0, maximum=100, conditions=_INTERVAL, safe_side=SafeSide.UPPER, ags=ags)


PROPERTIES = [
    _modulus(
        Role.NATURAL, "CONG_EOED", "Одометрический модуль", "Одометрический модуль деформации", "Oedometer modulus"
    ),
    _coefficient(Role.NATURAL, "CONG_M0"),
    _modulus(Role.SOAKED, "CONG_EOES"),
    _coefficient(Role.SOAKED, "CONG_M0S"),
]
