"""LOCA and GEOL as locations with their layers."""

from collections.abc import Mapping, Sequence

from geolims.exchange.records import LayerRecord, LocationRecord, Problem
from geolims.sdk import Text, Translator

from .cells import date_of, number_in, number_of
from .lithology import LITHOLOGIES, lithology_of
from .syntax import Row

_ = Translator(__name__)

_KINDS = {"TP": "pit", "TT": "pit", "IP": "pit", "OP": "pit", "SH": "pit", "EXP": "outcrop"}


def kind_of_location(code: str) -> str:
    """Return the kind of location that a LOCA_TYPE stands for.

    A pit that a borehole continues (IP+CP) is a borehole.
    """
    kinds = {_KINDS.get(part.strip().upper(), "borehole") for part in code.split("+")}
    return kinds.pop() if len(kinds) == 1 else "borehole"


def read_location(row: Row, problems: list[Problem]) -> LocationRecord:
    return LocationRecord(
        name=row["LOCA_ID"],
        kind=kind_of_location(row["LOCA_TYPE"]),
        collar_elevation_m=number_of(row, "LOCA_GL", problems),
        northing_m=number_of(row, "LOCA_NATN", problems),
        easting_m=number_of(row, "LOCA_NATE", problems),
        drilled_on=date_of(row, "LOCA_STAR", problems),
        notes=row["LOCA_REM"],
        external={"ags": {"LOCA": row.cells}},
        place=row.place(),
    )


def add_layers(
    location: LocationRecord, rows: Sequence[Row], legends: Mapping[str, str], problems: list[Problem]
) -> None:
    """Add GEOL rows to a location as its layers.

    A row that cannot be a layer stays with its location, and is exported with it.
    """

    def set_aside(row: Row, heading: str, cause: Text) -> None:
        message = _("{cause} The row is kept for export, but is not drawn as a layer.", cause=cause)
        problems.append(Problem("warning", message, row.place(heading)))
        location.external["ags"].setdefault("GEOL", []).append(row.cells)

    for row in sorted(rows, key=lambda row: number_in(row["GEOL_TOP"]) or 0):
        top, base = number_in(row["GEOL_TOP"]), number_in(row["GEOL_BASE"])
        if top is None or top < 0:
            set_aside(row, "GEOL_TOP", _("“{typed}” is not a depth.", typed=row["GEOL_TOP"][:40]))
        elif base is None:
            set_aside(row, "GEOL_BASE", _("“{typed}” is not a depth.", typed=row["GEOL_BASE"][:40]))
        elif base <= top:
            set_aside(row, "GEOL_BASE", _("The base, {base} m, is not below the top, {top} m.", base=base, top=top))
        elif location.layers and top < (above := location.layers[-1]).base_m:
            set_aside(row, "GEOL_TOP", _("It overlaps the layer on line {line}.", line=above.place.row))
        else:
            logged = lithology_of(row["GEOL_DESC"], legends.get(row["GEOL_LEG"], ""))
            layer = LayerRecord(top, base, row["GEOL_DESC"], stratigraphic_index=row["GEOL_STRI"], place=row.place())
            layer.lithology = row["GEOL_LITH"] if row["GEOL_LITH"] in LITHOLOGIES else logged
            layer.unit = row["GEOL_GEOL"]
            layer.external = {"ags": {"GEOL": row.cells, "lithology": layer.lithology}}
            location.layers.append(layer)
