"""Rows of a table that are not samples: section headings, statistics and signatures."""

import re
from collections.abc import Sequence

_NUMBER = r"[\s.:№#-]*(?:no\b\.?\s*)?"
_UNIT = re.compile(
    r"(?:игэ|ргэ|слой|инженерно.геологический элемент|(?:geological |geotechnical |soil )?unit|layer|stratum|ege)"
    rf"{_NUMBER}(\d+(?:[./-]\d+)*[^\W\d]{{0,2}}|(?<=\s)(?-i:[A-Z]|[IVX]+)\d*)(?![\w/])[\s.,:;–—-]*(.*)",
    re.I,
)
_NAME = r"((?:[^\W\d]{1,3}[- ]?)?\d[\w/-]*)"
_BOREHOLE = re.compile(rf"(?:скважина|скв|выработка|borehole|boring|location|hole){_NUMBER}{_NAME}", re.I)
_PIT = re.compile(rf"(?:шурф|расчистка|дудка|trial pit|test pit|pit){_NUMBER}{_NAME}|(?:bh|tp)[ -]?\d+\w?$", re.I)
STATISTIC = re.compile(
    r"(?:средн(?:ее|ие|яя|ий)?|ср|итого|всего|сумма|мин|макс|(?:мин|макс)им\w+|наи(?:мен|бол)\w+|норм|"
    r"нормат\w*|расч[её]тн\w+"
    r"|коэф\w*|к-т|кол-во|количество|число|станд\w*|среднекв\w+|ско|дисперсия|медиана|[xх] ?(?:ср|н|n|min|max)|при [αa]"
    r"|mean|average|avg|min|max|minimum|maximum|median|totals?|count|std|stdev|st\.? ?dev|sd|standard|cov|"
    r"coeff\w*|number of"
    r"|characteristic|design value|normative)\b(?![-/]\d)",
    re.I,
)
SOIL = re.compile(r"грунт|отложен|суглин|супес|глин|пес[ок]|торф|clay|sand|silt|loam|peat|gravel|deposit|ground", re.I)


def section_of(texts: Sequence[str]) -> dict[str, str]:
    """Return what a row such as «ИГЭ-2 Суглинок» or «Скважина 5» says of the samples under it."""
    if not 0 < len(texts) <= 3:
        return {}
    text = " ".join(texts)
    if found := _UNIT.match(text):
        return {"unit": found[1], "unit_name": found[2]}
    if found := _BOREHOLE.match(text):
        return {"location": found[1]}
    if found := _PIT.match(text):
        return {"location": found[0]}
    return {}
