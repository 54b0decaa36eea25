"""What a plugin says of AGS4, and the standard's own headings (4.1.1) in the groups that geolims exchanges."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .conversion import ags_spelling
from .quantities import Cell
from .results import Result
from .text import Text

TEST_GROUPS = ("LNMC", "LLPL", "LDEN", "LPDN", "GRAG", "GRAT", "CONG", "CONS", "LFCN")
PARENTS = {"GRAT": "GRAG", "CONS": "CONG"}
# The groups in which a row is a whole specimen, and so can carry a property of the sample.
PROPERTY_GROUPS = ("SAMP", "LNMC", "LDEN", "LPDN", "GRAG", "CONG", "LFCN")


@dataclass(frozen=True)
class AgsHeading:
    """A heading that the standard lacks. A file that uses it declares it in DICT. The description is in English."""

    name: str
    description: str
    unit: Text | None = None
    numeric: bool = True


@dataclass(frozen=True)
class AgsRow:
    """One row of a group, without the keys of its sample and specimen. `children` are rows of the group under it."""

    group: str
    cells: Mapping[str, Cell | int]
    children: Sequence["AgsRow"] = ()


@dataclass(frozen=True)
class AgsTest:
    """How a method's result goes into AGS4: `rows` gives a row for each specimen, and may use `headings`."""

    rows: Callable[[Result], Iterable[AgsRow]]
    headings: Sequence[AgsHeading] = ()


class Definition(NamedTuple):
    """A heading as a file defines it. `kind` is an AGS4 type, or N for a number, whose type follows from its digits."""

    kind: str = "X"
    unit: str = ""
    description: str = ""


def definition_of(heading: AgsHeading) -> Definition:
    return Definition("N" if heading.numeric else "X", ags_spelling(heading.unit), heading.description)


def group_of(heading: str) -> str:
    return heading.partition("_")[0]


def row_fault(row: AgsRow) -> str | None:
    """Return why a file cannot hold this row of a specimen with its children, or None if it can."""
    if row.group not in TEST_GROUPS or row.group in PARENTS:
        return f"{row.group} is not an AGS4 group of specimens that geolims writes"
    stray = next((child for child in row.children if PARENTS.get(child.group) != row.group), None)
    return f"{stray.group} is not the AGS4 group under {row.group}" if stray else None


def fault_of(heading: AgsHeading, groups: Iterable[str]) -> str | None:
    """Return why a plugin cannot use this heading in one of these groups, or None if it can."""
    name, group = heading.name, group_of(heading.name)
    if not re.fullmatch(r"[A-Z]{4}_[A-Z0-9]{1,4}", name) or group not in groups:
        return f"{name} is not an AGS4 heading of one of {', '.join(groups)}"
    standard, ours = STANDARD[group].get(name), definition_of(heading)
    if name in RESERVED or name.endswith(("_USED", "_METH", "_REM")):
        return f"geolims fills in the AGS4 heading {name} itself"
    if standard and (standard.kind == "N", standard.unit) != (heading.numeric, ours.unit):
        return f"AGS4 defines {name} with another type or unit ({standard.unit or 'none'})"
    return None


_SAMPLE = "LOCA_ID:ID SAMP_TOP:N:m SAMP_REF SAMP_TYPE:PA SAMP_ID:ID"
_SPECIMEN = f"{_SAMPLE} SPEC_REF SPEC_DPTH:N:m"
_TEST = f"{_SPECIMEN} SPEC_DESC SPEC_PREP"
_SIGNED = "REM METH LAB CRED TEST_STAT"
_CLOSING = f"{_SIGNED} SPEC_BASE:N:m DEV"
# NAME:kind:unit; a bare name takes its group's prefix.
_STANDARD = {
    "PROJ": "ID:ID NAME LOC CLNT CONT ENG MEMO",
    "TRAN": "ISNO DATE:DT PROD STAT DESC AGS RECV DLIM RCON REM",
    "DICT": "TYPE:PA GRP HDNG STAT:PA DTYP:PT DESC UNIT:PU EXMP PGRP",
    "ABBR": "HDNG CODE DESC",
    "TYPE": "TYPE DESC",
    "UNIT": "UNIT DESC",
    "LOCA": "ID:ID TYPE:PA STAT:PA NATE:N:m NATN:N:m GREF:PA GL:N:m REM FDEP:N:m STAR:DT PURP TERM ENDD:DT LETT "
    "LOCX:N:m LOCY:N:m LOCZ:N:m LREF DATM ETRV:N:m NTRV:N:m LTRV:N:m XTRL:N:m YTRL:N:m ZTRL:N:m LAT LON ELAT ELON "
    "LLZ LOCM LOCA CLST ALID OFFS:N CNGE TRAN NATD ORID ORJO ORCO",
    "GEOL": "LOCA_ID:ID TOP:N:m BASE:N:m DESC LEG:PA GEOL:PA GEO2:PA STAT BGS:PA FORM REM",
    "SAMP": f"{_SAMPLE} BASE:N:m DTIM:DT UBLO:N CONT PREP SDIA:N:mm WDEP:N:m RECV:N:% TECH MATX TYPC WHO WHY REM "
    "DESC DESD:DT LOG COND CLSS BAR:N:bar TEMP:N:DegC PRES:N:bar FLOW:N:l/min ETIM:DT DURN CAPT LINK GEOL_STAT "
    "RECL:N:mm",
    "LNMC": f"{_TEST} MC:N:% TEMP:N:DegC STAB:N:% STYP ISNT:YN COMM {_CLOSING}",
    "LLPL": f"{_TEST} LL:N:% PL:N:% PI:N 425:N:% PREP STAB:N:% STYP {_CLOSING} TYPE:PA POIN:PA CONE:PA 1PRE:N:mm "
    "1PCF:N SIZE:N:mm PASS:N:% WC:N:%",
    "LDEN": f"{_TEST} TYPE:PA COND:PA SMTY:PA MC:N:% BDEN:N:Mg/m3 DDEN:N:Mg/m3 {_CLOSING}",
    "LPDN": f"{_TEST} PDEN:N:Mg/m3 TYPE:PA {_CLOSING} PVOL:N:ml GAS:PA",
    "GRAG": f"{_TEST} UC:N VCRE:N:% GRAV:N:% SAND:N:% SILT:N:% CLAY:N:% FINE:N:% {_CLOSING} PDEN:N:Mg/m3 PRET "
    "SUFF:YN EXCL CC:N",
    "GRAT": f"{_SPECIMEN} SIZE:N:mm PERP:N:% TYPE:PA REM",
    "CONG": f"{_TEST} TYPE:PA COND:PA SDIA:N:mm HIGT:N:mm MCI:N:% MCF:N:% BDEN:N:Mg/m3 DDEN:N:Mg/m3 PDEN:N:Mg/m3 "
    f"SATR:N:% SPRS:N:kPa SATH:N:% IVR:N {_CLOSING} MCIS CORR:YN",
    "CONS": f"{_SPECIMEN} INCN IVR:N INCF:N:kPa INCE:N INMV:N:m2/MN INSC:N CVRT:N:m2/yr CVLG:N:m2/yr TEMP:N:DegC REM",
    "LFCN": f"{_TEST} SPEC_BASE:N:m DEV CMAS:N:g CANG:N:deg PENA:N:mm PEN1:N:mm PEN2:N:mm PEN3:N:mm PEN4:N:mm "
    f"CONF:YN FCPK:N:kPa FCRM:N:kPa WC:N:% WCST {_SIGNED}",
}


def _definitions(group: str) -> dict[str, Definition]:
    entries = (entry.split(":") for entry in _STANDARD[group].split())
    return {name if "_" in name else f"{group}_{name}": Definition(*rest) for name, *rest in entries}


STANDARD = {group: _definitions(group) for group in _STANDARD}
RESERVED = {"SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID", "SAMP_BASE", "SAMP_DTIM", "SAMP_DESC", "SAMP_EGE"}
