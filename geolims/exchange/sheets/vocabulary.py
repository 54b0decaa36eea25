"""The words, symbols and units of headings, in Russian and English. Patterns match normalised text."""

import re

from geolims.sdk import conversion

from . import meanings as m


def _all(*patterns: str) -> re.Pattern[str]:
    return re.compile("".join(f"(?=.*(?:{pattern}))" for pattern in patterns))


def _apart(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d])(?:{pattern})(?![^\W\d])\.?")


def _units(*codes: str) -> list[tuple[str, re.Pattern[str]]]:
    return [(code, _apart(conversion.UNITS[code].pattern)) for code in codes]


# In the order in which they are looked for. One letter such as «с» or «ч» is a symbol here, and no unit of time.
UNITS = [
    *_units("kN/m3", "pcf", "kg/m3", "g/cm3"),
    ("percent", re.compile(conversion.UNITS["percent"].pattern)),
    *_units("fraction", "1/MPa", "kPa", "MPa", "kgf/cm2", "deg"),
    ("other", _apart(r"м/сут\w*|[мm]/[сs]|гр?(?=\W*$)")),
    *_units("mm", "cm", "ft", "m"),
]
# No physical property is in one of these.
FOREIGN_UNITS = ("1/MPa", "kPa", "MPa", "kgf/cm2", "deg", "other")
NOT_MEASURED = re.compile(
    r"таблич|\bтабл\b|норматив|расчетн|ориентир|справочн|не измер|\b(?:сп|снип|ткп|снб)\b|"
    r"tabulated|indicative|not measured|normative|design|estimat"
)
# ASTM E11 sieves by their numbers.
MESH_MM = {"4": "4.75", "10": "2", "20": "0.85", "40": "0.425", "60": "0.25", "100": "0.15", "200": "0.075"}

_MOISTURE = r"\bвлажн|\bвл\b|\bвлаж\b|moisture|water cont|\bwater$"
_DENSITY = r"\bплотност|\bплотн?\b|(?:объемн\w*|\bоб) (?:вес|масс)|\bуд\w* вес|densit|\bdens\b|unit (?:weight|wt)"
_NUMBER = r"№|\bномер|\bn[or]?\b|\bnum|\bid\b|\bref|\bшифр|\bcode\b|\bкод\b|\bname\b"
_SAMPLE = r"\bобр\b|\bобраз|\bпроб|\bмонолит|\bsamp|specimen"
_DEPTH = r"\bглуб|\bгл\b|интервал|depth|interval"
_DATE = r"\bдата|\bdate|\bon$"
_LIMIT = r"границ|\bгран\b|предел|limit|пластичност|" + _MOISTURE

# The first that matches wins. A blank meaning is a heading that is known, and is none of ours.
WORDS = [
    (
        "",
        _all(
            r"\bп п\b|\bпп\b|по порядку|порядков|отметк|elevation|\blevel|мощност|thickness|примечан|remark|"
            r"\bмасса (?:бюкс|кольц|грунт)"
        ),
    ),
    ("", _all(r"\bбюкс|\bкольц[оа]\b|\btin\b|\bmass\b|\bvolume\b|степень плотн|relative dens|density index|уровень")),
    ("received_on", _all(_DATE, r"поступ|прием|получ|достав|receiv|receipt")),
    ("", _all(r"\bдата|\bdate", r"испыт|анализ|опыт|бурен|проход|выдач|оконч|начал|test|report|drill")),
    ("sampled_on", _all(r"\bдата|\bdate|^sampled( on)?$")),
    ("", _all(r"глубина (?:скв|выраб|шурф|подошв|кровл)|(?:hole|final|total|water) depth")),
    (
        m.BASE,
        _all(
            _DEPTH + "|" + _SAMPLE,
            r"\bдо\b(?! оп| исп)|\bниз|\bконец|\bto\b(?! top)|\bbase\b|bottom|\bend\b",
            r"^(?!.*\b(?:от|from|top)\b)",
        ),
    ),
    (m.DEPTH, _all(_DEPTH + r"|\bsamp\w* top")),
    ("non_plastic", _all(r"^non ?plastic$|^непластичн\w*$")),
    (m.PRESSURE, _all(r"(?:природн|бытов)\w* давлен|давлен\w* (?:природн|бытов)|(?:natural|overburden) pressure")),
    (m.LIQUIDITY, _all(r"liquidity|(?:показ\w*|пок|индекс|коэф\w*) (?:текуч|тек\b|консист)")),
    (m.PLASTICITY, _all(r"(?:числ\w*|индекс|ч) пласт|plastic\w* index|index of plast")),
    (m.SATURATION, _all(r"(?:степ\w*|коэф\w*|к т) (?:водонас|влажн|насыщ)|(?:degree|deg) (?:of )?sat|^saturation")),
    (m.VOIDS, _all(r"(?:коэф\w*|к т|к) пор|voids? ratio")),
    (m.POROSITY, _all(r"порист|porosity")),
    (m.PARTICLE, _all(_DENSITY, r"частиц|\bчаст\b|минеральн|тверд\w* фаз|particle|\bgrain|solid")),
    (m.PARTICLE, _all(r"specific gravity|\bsp gr")),
    (m.DRY, _all(_DENSITY, r"\bсух|\bскел|\bdry\b")),
    (m.DENSITY, _all(_DENSITY)),
    (m.LIQUID, _all(_LIMIT, r"\bтекуч|\bтек\b|\bliquid\b|\bверхн")),
    (m.PLASTIC, _all(_LIMIT, r"\bраск|\bplastic\b|\bнижн|(?:границ[аеы]|предел[ае]?) пласт")),
    (m.ORGANIC, _all(r"\bорганич|\bорганик|\bорг\b|прокалив|\bгумус|заторфов|organic|ignition")),
    (m.SALINITY, _all(r"засолен|(?:содерж\w*|сумма) (?:\w*раствор\w* )?солей|salinity|salt content|soluble salt")),
    (m.WATER, _all(_MOISTURE)),
    ("unit", _all(r"\bигэ\b|\bргэ\b|геол\w* элемент|\bсло[йя]\b|\bege\b|\bunit\b|stratum|\blayer|\bformation")),
    ("kind", _all(rf"(?:\bвид|\bтип|сложение|структура) (?:{_SAMPLE})|sample (?:type|kind)|^kind$|^сложение$")),
    (
        "description",
        _all(r"описание|(?:наимен|назв|\bвид|\bтип|разновид|классиф|номенклат)\w* (?:\w+ )?(?:грунт|пород)|descr"),
    ),
    (
        "description",
        _all(r"soil (?:name|type|class)|litholog|литолог|^грунт$|^soil$|^material$|^uscs$|^наименование(?: по .*)?$"),
    ),
    ("reference", _all(_SAMPLE + r"|\bлаб|\blab|полев|\bрег", _NUMBER)),
    (
        "location",
        _all(
            r"\bскв|выработ|\bвыр\b|\bшурф|(?:место|точк\w) отбора|bore ?hole|boring|\bhole|\bbh\b|\bpit\b|\bloca|"
            r"\bwell\b"
        ),
    ),
    ("reference", _all(r"^(?:образец|проба|шифр|номер|№|no|id|ref|reference|sample|specimen|lab|lab sample)$")),
]
# Only when nothing above them says more.
LAST_RESORT = [
    (m.LIQUID, re.compile(r"^текучест[ьи]$")),
    (m.PLASTIC, re.compile(r"^раскатывани[яе]$")),
    (m.DEPTH, re.compile(r"^(?:от|from|top)$")),
    (m.BASE, re.compile(r"^(?:до|to|base|bottom)$")),
]

# Greek, Cyrillic and Latin letters that are typed for one another are folded before a symbol is looked up.
FOLD = str.maketrans("ρрrеосткаγуɣjімнωϱ", "pppeoctkagggiimnwp")
SYMBOLS = {
    symbol.translate(FOLD): meaning
    for meaning, symbols in {
        m.WATER: "w we w0 wo wn wпр wест wприр wnat mc nmc wc",
        m.LIQUID: "wl wт wтек wл ll",
        m.PLASTIC: "wp wраск pl",
        m.DENSITY: "ρ ρ0 ρn ρb ρпр ρест ρприр γ γ0 γb rho ро",
        m.PARTICLE: "ρs γs ρч rhos sg",
        m.DRY: "ρd γd ρск γск ρд rhod",
        m.VOIDS: "e e0 eo",
        m.POROSITY: "n",
        m.SATURATION: "sr",
        m.PLASTICITY: "ip pi iп",
        m.LIQUIDITY: "il li iл",
        m.ORGANIC: "iom iот loi",
        m.SALINITY: "dsal",
    }.items()
    for symbol in symbols.split()
}
OTHER_SYMBOLS = {
    symbol.translate(FOLD)
    for symbol in [
        "wg",
        "wг",
        "wsat",
        "wopt",
        "wопт",
        "wk",
        "wf",
        "wsw",
        "wmax",
        "ρsat",
        "γsat",
        "γsb",
        "ρw",
        "ρdmax",
        "ρmax",
        "ρdmin",
    ]
}

NATURAL = re.compile(
    r"природ|\bприр\b|естеств|\bест\b|до (?:опыта|испыт|замач)|начальн|исходн|natural|in ?situ|initial|"
    r"before|as received"
)
OTHER_STATE = re.compile(
    r"^водонасыщение$|насыщенн|водонас\b|(?:при|полн\w*|после) (?:водо)?насыщ|после|замоч|замач|конечн|"
    r"гигр|оптим|\bопт\b|максим|\bмакс\b|минимальн"
    r"|рыхл|плотном|уплотн|набух|усадк|влагоемк|взвеш|под водой|воздушно|плотность воды|заданн"
    r"|saturated|at saturation|\bsat\b|after|final|soaked|hygro|optim|\bmax|\bmin\b|minimum|loose|compact|"
    r"remou?ld|swell|shrink"
    r"|submerg|buoyant|air dr|of water"
)
OTHER_TEST = re.compile(
    r"сдвиг|\bсрез|компресс|трехос|модул|давлен|нагруз|просад|деформ|сжима|shear|oedom|triax|consolid|"
    r"modul|pressure|stress"
)
GRADING = re.compile(
    r"\bгран(?:ул|сост|\b)|зернов|фракц|\bсит|частиц|проход|остат|grading|sieve|particle|grain|passing|"
    r"finer|retain|fraction|\bpsd"
)

# A measured quantity whose heading has a word outside these is asked about.
PLAIN = re.compile(
    r"грунт|пород|природ|прир|естеств|влаж|плот|объем|удельн|масс|част|минеральн|тверд|фаз|сух|скел|текуч|"
    r"раск|гран|предел|пласт"
    r"|верхн|нижн|орг|веществ|содерж|относит|отн|потер|прокал|гумус|заторф|степен|засол|соле|сумм|"
    r"легкораств|водораств|сложен|состоян|услов"
    r"|образ|проб|весов|средн|значен|гост|метод|конус|режущ|пикном|опыт|испыт|начальн|исходн|давлен|бытов|"
    r"залеган|физич|свойств|общ|дол"
    r"|soil|natural|moist|water|cont|dens|bulk|unit|weight|particle|grain|solid|specific|gravity|liquid|"
    r"plastic|limit|atterberg"
    r"|organic|matter|loss|ignition|sal|soluble|situ|initial|before|test|received|total|field|mean|"
    r"average|value|sample|cone|casagrande"
    r"|astm|pressure|overburden|ratio|fraction|gravimetric"
)
# Typos are corrected towards these.
SPELLINGS = [
    *("влажность", "плотность", "текучести", "раскатывания", "пластичности", "пористости", "пористость", "глубина"),
    *("скважина", "выработка", "выработки", "лабораторный", "природная", "естественная", "частиц", "скелета", "сухого"),
    *(
        "границе",
        "граница",
        "показатель",
        "коэффициент",
        "водонасыщения",
        "водонасыщенном",
        "гигроскопическая",
        "грунта",
    ),
    *("органических", "наименование", "образца", "moisture", "content", "density", "particle", "liquid", "plastic"),
    *(
        "plasticity",
        "liquidity",
        "borehole",
        "sample",
        "depth",
        "limit",
        "natural",
        "saturated",
        "saturation",
        "organic",
    ),
    *("description", "reference", "location", "water", "образец", "sampled", "водонасыщение"),
]
