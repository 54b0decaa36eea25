"""A layer's lithology, only where its log is plain. Silt and mixtures have no one ГОСТ counterpart."""

import re

_ROCKS = "CHALK|[A-Z]+STONE|SHALE|GRANITE|BASALT|DOLERITE|GNEISS|SCHIST|SLATE|COAL"
_NAMES = {"CLAY": "clay", "SAND": "sand", "GRAVEL": "gravel", "PEAT": "peat", "TOPSOIL": "topsoil"}
_PRINCIPAL = re.compile(rf"\b(?:{'|'.join(_NAMES)}|SILT|COBBLES|BOULDERS|{_ROCKS})\b")
_MADE = re.compile(r"\b(?:MADE GROUND|FILL)\b|^(?i:made ground)")
_DOUBT = re.compile(r"\b(?:possibl[ey]|probabl[ey])\W+(?:made|fill|topsoil)|(?:ground|fill) ?\?", re.IGNORECASE)
LITHOLOGIES = {*_NAMES.values(), "made_ground", "sandy_loam", "loam", "rock"}


def lithology_of(description: str, legend: str) -> str:
    """Return the lithology that a layer's description names, or "" if that is not plain.

    Logs give the principal soil in capitals. The legend's text is used only if the description names none.
    """
    for text in (description, legend):
        if _DOUBT.search(text):
            return ""
        if _MADE.search(text):
            return "made_ground"
        if text.upper().startswith("TOPSOIL"):
            return "topsoil"
        if names := _PRINCIPAL.findall(text):
            kinds = {"rock" if re.fullmatch(_ROCKS, name) else _NAMES.get(name, "") for name in names}
            return kinds.pop() if len(kinds) == 1 else ""
    return ""
