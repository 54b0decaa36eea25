"""All that a plugin may import. It needs no Django. What docs/plugins/reference.md does not describe is not API."""

from . import phases, properties, slips, units
from .actions import Action, Ask, Entry, Plan, Programme
from .ags import AgsHeading, AgsRow, AgsTest
from .bands import Bands, below, up_to
from .calendars import WorkingCalendar
from .catalogue import Property, PropertyGroup, SafeSide
from .curves import Point, first_crossing, fit_line, interpolate, mean, on_line
from .data_files import read_table
from .figures import Axis, Figure, Mark, Series
from .findings import Finding, Level
from .forms import Equipment
from .hooks import hookimpl
from .instruments import EquipmentKind, calibration_ran_out
from .journals import REQUIRED, Journal, Row, field, table
from .methods import Method
from .numbers import InputError, parse_number, round_to, settle
from .quantities import Quantity
from .readers import Reader
from .results import Basis, Result, Unverified, Working
from .studies import StudiedSample, Study
from .text import Choice, Text, Translator

__all__ = [
    "REQUIRED",
    "Action",
    "AgsHeading",
    "AgsRow",
    "AgsTest",
    "Ask",
    "Axis",
    "Bands",
    "Basis",
    "Choice",
    "Entry",
    "Equipment",
    "EquipmentKind",
    "Figure",
    "Finding",
    "InputError",
    "Journal",
    "Level",
    "Mark",
    "Method",
    "Plan",
    "Point",
    "Programme",
    "Property",
    "PropertyGroup",
    "Quantity",
    "Reader",
    "Result",
    "Row",
    "SafeSide",
    "Series",
    "StudiedSample",
    "Study",
    "Text",
    "Translator",
    "Unverified",
    "Working",
    "WorkingCalendar",
    "below",
    "calibration_ran_out",
    "field",
    "first_crossing",
    "fit_line",
    "hookimpl",
    "interpolate",
    "mean",
    "on_line",
    "parse_number",
    "phases",
    "properties",
    "read_table",
    "round_to",
    "settle",
    "slips",
    "table",
    "units",
    "up_to",
]
