"""From a file's records to a project's samples. A preview takes the same steps, and leaves out the writing."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime

from geolims.history import Channel, acting
from geolims.journals.state import classifier_of
from geolims.lab.models import Laboratory
from geolims.lab.users import User
from geolims.reports.issued.guard import guarding_protocols
from geolims.samples.models import Project
from geolims.sdk import InputError, Method, Text, Translator

from ..records import Problem, Records
from .batches import Batch, Source, plan_names
from .ground import Ground
from .matching import match
from .own_files import recognise_own
from .rows import Row, checked_row, drop_future_dates, placed

_ = Translator(__name__)

Progress = Callable[[Text, int, int], None]  # the step, how much is done, and of how much

READING, CHECKING, SAVING = _("Reading the file"), _("Checking and classifying"), _("Saving")
BATCH = 900


@dataclass
class Work:
    """One import or preview in progress. `problems` are those that belong to no sample's row."""

    name: str
    code: str
    records: Records
    classifier: Method | None
    keys: set[str]
    rows: list[Row] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)
    project: Project | None = None


def checked_code(code: str) -> str:
    code, longest = code.strip(), Project._meta.get_field("code").max_length or 0
    if not (code and code.isprintable() and len(code) <= longest):
        raise InputError(_("A project's code is one line of 1 to {most} characters.", most=longest))
    return code


def prepare(records: Records, *, name: str, code: str, progress: Progress) -> Work:
    """Check and classify a file's samples. This is the slow part of an import, and needs no lock."""
    project = _open_project(Project.objects.filter(code=code).first())
    if project:
        recognise_own(records, project)
    keys = {key for record in records.samples for key in record.properties}
    work = Work(name, code, records, classifier_of(project or Project()), keys)
    if work.classifier is None:
        message = _("The project has no classification, so its samples are neither named nor cross-checked.")
        work.problems.append(Problem("warning", message))
    by_row: dict[tuple[str, int | None], list[Problem]] = defaultdict(list)
    lines = {(record.place.sheet, record.place.row) for record in records.samples if record.place.row}
    for problem in records.problems:
        line = problem.place.sheet, problem.place.row
        (by_row[line] if line in lines else work.problems).append(problem)
    for index, record in enumerate(records.samples):
        if index % BATCH == 0:
            progress(CHECKING, index, len(records.samples))
        row = checked_row(record, work.classifier)
        row.problems[:0] = by_row.pop((record.place.sheet, record.place.row), [])
        work.rows.append(row)
    return work


def refuse_if_unclear(records: Records) -> None:
    if records.questions:
        asked = Text.join(" ", (placed(each.message, each.place) for each in records.questions[:5]))
        raise InputError(_("Nothing was imported, as the file leaves questions open. {questions}", questions=asked))
    if not (records.samples or records.locations):
        raise InputError(_("The file has no samples."))


def preview(work: Work, *, now: datetime) -> None:
    _carry_out(work, Project.objects.filter(code=work.code).first(), author=None, now=now, progress=None)


def write(work: Work, *, author: User | None, now: datetime, progress: Progress) -> None:
    """Save an import, all or nothing. The project's lock makes two imports of one file take turns.

    The file's name is the reason for any change to what a protocol prints.
    """
    refuse_if_unclear(work.records)
    with acting(channel=Channel.IMPORT), guarding_protocols(author=author, reason=work.name):
        project = _open_project(Project.objects.select_for_update(no_key=True).filter(code=work.code).first())
        if classifier_of(project or Project()) is not work.classifier:
            raise InputError(_("The project's classification was changed meanwhile. Import the file again."))
        _carry_out(work, project, author=author, now=now, progress=progress)


def _open_project(project: Project | None) -> Project | None:
    if project and project.is_closed:
        raise InputError(_("Project {code} is closed. Open it to import into it.", code=project.code))
    return project


def _carry_out(
    work: Work, project: Project | None, *, author: User | None, now: datetime, progress: Progress | None
) -> None:
    """Plan the import and count its outcome; also save it, but only if there is a `progress` to report to."""
    rows = work.rows
    ground = Ground(project or Project(code=work.code, name=work.records.project.name[:300] or work.code))
    ground.plan(work.records)
    today = Laboratory.current().date_of(now)
    for row in rows:
        drop_future_dates(row, today)
        plan_names(row, ground)
    ids, new_ground = match(rows, project), ground.counts()
    if progress:
        ground.save()
    source = Source(work.name, work.keys, ground, work.classifier, author, now)
    for start in range(0, len(rows), BATCH):
        batch = Batch(source)
        batch.plan(rows[start : start + BATCH], ids[start : start + BATCH], writing=bool(progress))
        if progress:
            progress(SAVING, start, len(rows))
            batch.save()
    work.project = ground.project if ground.project.pk else None
    work.problems += ground.problems
    tally = Counter(row.action for row in rows)
    tally.update(problem.level + "s" for problem in work.problems)
    for row in rows:
        tally.update(problem.level + "s" for problem in row.problems)
    kinds = ("added", "updated", "unchanged", "errors", "warnings")
    work.counts = {"samples": len(rows), **{kind: tally[kind] for kind in kinds}, **new_ground}
