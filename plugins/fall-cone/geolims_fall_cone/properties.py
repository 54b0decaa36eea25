"""What the method adds to the catalogue of sample properties."""

from geolims.sdk import Property, PropertyGroup, SafeSide, Translator

from . import quantities as q

_ = Translator(__name__)

_STATE = _("The test, and the state of the soil.")

PROPERTIES = [
    Property(
        q.CONSISTENCY_INDEX,
        group=PropertyGroup.PHYSICAL,
        minimum=-10,
        maximum=10,
        safe_side=SafeSide.UPPER,
        signed=True,
        ags="LFCN_CIND",
    ),
    Property(q.RESISTANCE, minimum=0, maximum=20_000, conditions=_STATE, safe_side=SafeSide.LOWER, ags="LFCN_PRES"),
    Property(
        q.UNDRAINED_STRENGTH,
        minimum=0,
        maximum=20_000,
        conditions=_STATE,
        safe_side=SafeSide.LOWER,
        headings=("Недренированная прочность", "Undrained shear strength"),
        ags="LFCN_FCPK",
    ),
]
