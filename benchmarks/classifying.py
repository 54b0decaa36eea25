"""Deriving and classifying one sample through the library, against two calls of groundhog."""

from collections.abc import Callable
from decimal import Decimal
from importlib import import_module
from random import Random
from time import process_time
from typing import Any

from geolims.registry.plugins import registry
from geolims.sdk.classification import classify

from ._figures import Figure

SAMPLES, ROUNDS = 5000, 5
SAME_TO = 0.006  # half the coarsest reported step, and a little


def invented_samples(count: int) -> list[dict[str, Any]]:
    """Return seeded samples of clayey soils short of saturation: groundhog refuses others."""
    random = Random(1)
    ranges = {
        "water_content_pct": (12, 22, 1),
        "density_g_cm3": (1.65, 1.95, 2),
        "particle_density_g_cm3": (2.68, 2.74, 2),
        "liquid_limit_pct": (24, 50, 1),
        "plastic_limit_pct": (14, 22, 1),
    }
    return [
        {key: Decimal(f"{random.uniform(low, high):.{places}f}") for key, (low, high, places) in ranges.items()}
        for _sample in range(count)
    ]


def microseconds_each(work: Callable[[Any], object], samples: list[Any]) -> float:
    started = process_time()
    for sample in samples:
        work(sample)
    return (process_time() - started) / len(samples) * 1e6


def run(size: float) -> list[Figure]:
    relations = import_module("groundhog.siteinvestigation.classification.phaserelations")
    plugin = registry().method("gost-25100").calculate.__module__.rpartition(".")[0]
    rules = import_module(f"{plugin}.rules").RULES

    def by_geolims(sample: dict[str, Any]) -> Any:
        return classify(rules, **sample)

    def by_groundhog(sample: dict[str, float]) -> tuple[float, float]:
        water, gravity = sample["water_content_pct"] / 100, sample["particle_density_g_cm3"]
        dry_density = 1000 * sample["density_g_cm3"] / (1 + water)
        voids = relations.voidratio_drydensity(dry_density=dry_density, specific_gravity=gravity)["Void ratio [-]"]
        found = relations.saturation_watercontent(water_content=water, voidratio=voids, specific_gravity=gravity)
        return voids, found["saturation [-]"]

    exact = invented_samples(max(100, round(SAMPLES * size)))
    floats = [{key: float(value) for key, value in sample.items()} for sample in exact]
    for soil, (voids, saturation) in zip(map(by_geolims, exact), map(by_groundhog, floats), strict=True):
        agrees = abs(float(soil.void_ratio) - voids) < SAME_TO and abs(float(soil.saturation) - saturation) < SAME_TO
        if not (agrees and soil.consistency):
            raise RuntimeError(f"the two did not do the same work: {soil}, {voids}, {saturation}")
    rounds = [(microseconds_each(by_geolims, exact), microseconds_each(by_groundhog, floats)) for _ in range(ROUNDS)]
    ours, theirs = (min(times) for times in zip(*rounds, strict=True))
    return [
        Figure(
            "Derive and classify one sample through the library",
            "faster than groundhog's void ratio and saturation together",
            f"{ours:.0f} µs against {theirs:.0f} µs",
            ours < theirs,
        )
    ]
