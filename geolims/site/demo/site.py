"""Storing the invented site."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.contrib.auth.models import User

from geolims.journals.services import type_in_properties
from geolims.registry.services import classifications
from geolims.samples.models import Client, GeologicalUnit, Layer, Location, Project, Sample, WaterLevel
from geolims.samples.services import register_samples

from . import ground

CODE = "DEMO"


@dataclass(frozen=True)
class Site:
    """The demo's project, with the technician who works on it and today's date."""

    project: Project
    technician: User
    today: date

    def days_ago(self, days: int) -> date:
        return self.today - timedelta(days=days)

    def add_sample(self, hole: str, depth: Decimal, properties: Mapping[str, Any], *, now: datetime) -> Sample:
        location = self.project.locations.get(name=hole)
        sample = self.new_sample(location, depth, number=location.samples.count() + 1)
        register_samples([sample], now=now)
        type_in_properties(sample, properties, author=self.technician, now=now)
        return sample

    def new_sample(self, location: Location, depth: Decimal, *, number: int) -> Sample:
        """Return an unsaved sample of the layer at that depth. `number` counts the samples of one hole."""
        layer = location.layers.get(top_m__lte=depth, base_m__gt=depth)
        return Sample(
            project=self.project,
            location=location,
            reference=f"{location.name}-{number}",
            depth_m=depth,
            unit=layer.unit,
            kind=Sample.Kind.UNDISTURBED,
            sampled_on=location.drilled_on,
            received_on=self.days_ago(45),
            description=layer.description,
        )


def add_site(today: date, *, now: datetime) -> Site:
    """Store the project with its geological units, holes and samples."""
    project = Project.objects.create(
        code=CODE,
        name="Школа на лёссовой террасе (вымышленный объект)",
        client=Client.objects.create(name="ООО «Демострой» (вымышленный заказчик)", email="client@example.org"),
        address="Вымышленный город, ул. Террасная",
        structure="Трёхэтажная школа на ленточных фундаментах",
        classification=next((method.id for method in classifications()), ""),
        bedding=Project.Bedding.LAYERED,
        notes="Все данные вымышлены и не годятся для проектирования. All data are invented and unfit for design.",
    )
    site = Site(project, User.objects.get(username="technician"), today)
    units = {
        code: project.units.create(code=code, name=unit.name, stratigraphic_index=unit.stratigraphic_index)
        for code, unit in ground.UNITS.items()
    }
    for place, hole in enumerate(ground.HOLES):
        _add_hole(project, hole, units, site.days_ago(52 - place))
    _add_samples(site, now=now)
    return site


def _add_samples(site: Site, *, now: datetime) -> None:
    """Register the samples as one delivery, then type in their properties."""
    locations = {location.name: location for location in site.project.locations.all()}
    taken: Counter[str] = Counter()
    samples = []
    for hole, depth, _properties in ground.SAMPLES:
        taken[hole] += 1
        samples.append(site.new_sample(locations[hole], Decimal(depth), number=taken[hole]))
    register_samples(samples, now=now)
    for sample, (_hole, _depth, properties) in zip(samples, ground.SAMPLES, strict=True):
        type_in_properties(sample, properties, author=site.technician, now=now)


def _add_hole(project: Project, hole: ground.Hole, units: Mapping[str, GeologicalUnit], day: date) -> None:
    location = Location.objects.create(
        project=project,
        kind=hole.kind,
        name=hole.name,
        collar_elevation_m=Decimal(hole.collar_m),
        northing_m=Decimal(hole.northing_m),
        easting_m=Decimal(hole.easting_m),
        drilled_on=day,
        notes=hole.notes,
    )
    top = Decimal(0)
    for code, base in hole.layers:
        unit = ground.UNITS.get(code) or ground.Unit("", "pdQ4", "topsoil", "Почвенно-растительный слой")
        Layer.objects.create(
            location=location,
            top_m=top,
            base_m=Decimal(base),
            lithology=unit.lithology,
            stratigraphic_index=unit.stratigraphic_index,
            unit=units.get(code),
            water_bearing=unit.lithology == "sand",
            description=unit.description,
        )
        top = Decimal(base)
    for days, (kind, depth) in enumerate(zip(WaterLevel.Kind.values, hole.water_m, strict=False)):
        location.water_levels.create(kind=kind, depth_m=Decimal(depth), measured_on=day + timedelta(days=days))
