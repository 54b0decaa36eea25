"""A project's properties against depth, and its plasticity chart, by geological unit."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import partial

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from geolims.journals.state import classifier_of
from geolims.lab.language import in_every_language
from geolims.registry.plugins import catalogue
from geolims.samples.models import GeologicalUnit, Project, Sample
from geolims.sdk import Axis, Figure, Method, Point, Quantity, Series, Text, properties, units

from .population import accepted_samples, by_unit

MOST_POINTS = 600
_FINEST_GRID = 120

Groups = Mapping[GeologicalUnit | None, Sequence[Sample]]


def charts_of(project: Project) -> list[Figure]:
    """Return the charts that have a point. They read the samples' stored values, so nothing is calculated."""
    samples = accepted_samples(project).only("unit", "location", "depth_m", "depth_base_m", "values")
    groups = by_unit(project, samples)
    profiles = [_profile(groups, each.quantity) for each in catalogue().values() if each.charted]
    figures = [_plasticity(groups, classifier_of(project)), *profiles]
    return [figure for figure in figures if figure.series]


def _profile(groups: Groups, quantity: Quantity) -> Figure:
    depth = Axis(in_every_language(gettext_noop("Depth")), units.M, reverse=True, include=[Decimal(0)])
    series = _series(groups, partial(_value, quantity), lambda sample: sample.depth_m)
    return Figure(quantity.key, quantity.label, _axis(quantity), depth, series)


def _plasticity(groups: Groups, classifier: Method | None) -> Figure:
    x, y = properties.LIQUID_LIMIT, properties.PLASTICITY_INDEX
    title = in_every_language(gettext_noop("Plasticity chart"))
    if classifier:
        title = Text.plain("{title} ({standard})", title=title, standard=classifier.standard)
    series = _series(groups, partial(_value, x), partial(_value, y))
    return Figure("plasticity", title, _axis(x), _axis(y), series, classifier.plasticity_marks if classifier else ())


def _axis(quantity: Quantity) -> Axis:
    return Axis(Text.plain(quantity.symbol) if quantity.symbol else quantity.label, quantity.unit)


def _value(quantity: Quantity, sample: Sample) -> Decimal | None:
    stored = sample.values.get(quantity.key)
    return None if stored is None else Decimal(stored)


def _series(
    groups: Groups, across: Callable[[Sample], Decimal | None], down: Callable[[Sample], Decimal | None]
) -> list[Series]:
    """Make a series for each unit, which has the same colour and marker on every chart."""
    clouds = []
    for samples in groups.values():
        cloud = []
        for sample in samples:
            x, y = across(sample), down(sample)
            if x is not None and y is not None:
                cloud.append((x, y))
        clouds.append(cloud)
    return [
        Series(
            Text.plain(_("EGE %(code)s") % {"code": unit.code} if unit else _("No unit")), cloud, "none", style=style
        )
        for style, (unit, cloud) in enumerate(zip(groups, _thinned(clouds), strict=True))
        if cloud
    ]


def _thinned(clouds: list[list[Point]]) -> list[list[Point]]:
    """Keep one point of a unit to a cell of a grid: crowds thin out, and a point that stands alone is never lost."""
    points = [point for cloud in clouds for point in cloud]
    if len(points) <= MOST_POINTS:
        return clouds
    width, height = (max(axis) - min(axis) or Decimal(1) for axis in zip(*points, strict=True))
    cells = _FINEST_GRID
    while cells and sum(map(len, clouds)) > MOST_POINTS:
        clouds = [
            list({(x * cells // width, y * cells // height): (x, y) for x, y in cloud}.values()) for cloud in clouds
        ]
        cells = cells * 3 // 4
    return clouds
