"""How long commands take to start, against a bare `django.setup()` with the admin and the REST framework."""

import tempfile
from collections import defaultdict
from pathlib import Path

from ._figures import Figure
from ._timing import GEOLIMS, Seconds, time_python

ROUNDS = 7
BARE_DJANGO = """
import django
from django.conf import settings
contrib = ["admin", "auth", "contenttypes", "sessions", "messages", "staticfiles"]
settings.configure(
    INSTALLED_APPS=[*(f"django.contrib.{name}" for name in contrib), "rest_framework"],
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}},
)
django.setup()
"""
# The most times the baseline that each may take. For `init` and `demo`, that is half of what 0.1.0 takes.
TARGETS = {
    "Start: `geolims plugins`, which opens the database and loads every plugin": 2,
    "`geolims sweep` with nothing due": 2,
    "`geolims init` in an empty folder": 7,
    "`geolims demo` in an empty folder": 12,
}


def one_round(folder: Path) -> dict[str, Seconds]:
    """Time each command of `TARGETS` once."""
    start, sweep, init, demo = TARGETS
    lab, demo_lab = str(folder / "lab"), str(folder / "demo")
    return {
        init: time_python(*GEOLIMS, "init", GEOLIMS_HOME=lab),
        start: time_python(*GEOLIMS, "plugins", GEOLIMS_HOME=lab),
        sweep: time_python(*GEOLIMS, "sweep", GEOLIMS_HOME=lab),
        demo: time_python(*GEOLIMS, "demo", GEOLIMS_HOME=demo_lab),
    }


def quickest(timings: list[Seconds]) -> Seconds:
    return Seconds(clock=min(each.clock for each in timings), cpu=min(each.cpu for each in timings))


def run(size: float) -> list[Figure]:
    baselines = []
    timings = defaultdict(list)
    for _round in range(max(2, round(ROUNDS * size))):
        baselines.append(time_python("-c", BARE_DJANGO))
        with tempfile.TemporaryDirectory() as folder:
            for work, seconds in one_round(Path(folder)).items():
                timings[work].append(seconds)
    bare = quickest(baselines)
    figures = []
    for work, most in TARGETS.items():
        ours = quickest(timings[work])
        ratio = ours.clock / bare.clock
        measured = (
            f"{ratio:.1f}× ({ours.clock:.2f} s against {bare.clock:.2f} s); {ours.cpu / bare.cpu:.1f}× in CPU time"
        )
        figures.append(Figure(work, f"at most {most}× a bare `django.setup()`", measured, ratio <= most))
    return figures
