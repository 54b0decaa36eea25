"""From a specimen's course and what its journal holds to its next actions."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from hashlib import sha256
from typing import Any

from ..actions import Action, Ask
from ..calendars import WorkingCalendar, in_utc
from ..numbers import round_to
from ..text import Text, Translator
from .asks import dial_asks, setup_asks
from .courses import Course, Phase
from .journal import Event, EventKind, OedometerJournal, State
from .runs import Run
from .steps import Step, time_of, trimmed
from .tables import hanger_mass

_ = Translator(__name__)

_STARTS = (EventKind.LOADED, EventKind.SOAKED, EventKind.FILTRATION, EventKind.RESUMED)
_TICK = timedelta(seconds=0.6)  # what `elapsed_min` can tell apart
_LEAST_GRACE, _MOST_GRACE = timedelta(minutes=1), timedelta(hours=2)
_PLOTTED = 60

Place = tuple[int, Decimal]


def follow(
    journal: OedometerJournal[Any, Any], courses: Iterable[Course], now: datetime, calendar: WorkingCalendar
) -> list[Action]:
    """Return the next actions of every specimen whose test is not over."""
    return [action for course in courses for action in _Guide(journal, course, in_utc(now), calendar).actions()]


def action_for(run: Run[Any], name: str, title: Text, due_at: datetime, table: str, **more: Any) -> Action:
    """Make an action on this specimen. `name` makes its key, so it must change once the action is done."""
    specimen = run.specimen
    key = f"{sha256(specimen.id.encode()).hexdigest()[:10]}.{name}"
    row = {"specimen": specimen.id, **more.pop("row", {})}
    return Action(
        key=key,
        specimen=specimen.id,
        apparatus=specimen.apparatus,
        title=title,
        due_at=due_at,
        table=table,
        row=row,
        **more,
    )


def _step_order(state: str, pressure_kpa: Decimal) -> Place:
    """Return a key that sorts steps in the order in which every course passes through them."""
    return list(State).index(State(state)), trimmed(pressure_kpa)


def _name(phase: Phase) -> str:
    return f"{phase.state}.{trimmed(phase.pressure_kpa)}"


def _plot(step: Step) -> list[tuple[Decimal, Decimal]]:
    """Return the points for a sketch of a step.

    Of a logger's thousands of readings it takes the first, where the curve bends, then a selection to the last.
    """
    early, later = step.timed[:_PLOTTED], step.timed[_PLOTTED:]
    selected = later[:: -(len(later) // _PLOTTED + 1)][::-1]
    return [(time_of(seen), step.dials.travel(seen)) for seen in (*early, *selected)]


def _sentences(*parts: Text | None) -> Text | None:
    return Text.join(" ", filter(None, parts)) if any(parts) else None


@dataclass
class _Guide:
    journal: OedometerJournal[Any, Any]
    course: Course
    now: datetime
    calendar: WorkingCalendar

    def __post_init__(self) -> None:
        self.run = self.course.run
        self.events = self.journal.events_of(self.run.specimen.id)
        self.moments = {event.what: in_utc(event.at) for event in self.events}
        self.latest = max(self.moments.values(), default=None)
        self.steps = {_step_order(step.state, step.pressure_kpa): step for step in self.run.steps}
        self.starts = {
            _step_order(event.state, event.pressure_kpa or Decimal(0)): in_utc(event.at) - _minutes(event.elapsed_min)
            for event in self.events
            if event.what in _STARTS and event.state
        }
        self.place = max([*self.steps, *self.starts], default=None)
        self.step = self.steps.get(self.place) if self.place else None

    def actions(self) -> list[Action]:
        if EventKind.FINISHED in self.moments or EventKind.ABANDONED in self.moments:
            return []
        actions = [*self._under_way(self.place)] if self.place else [*self._before_loading()]
        abandon = self._event(EventKind.ABANDONED, _("Abandon the test"), self.latest or self.now, ends=True)
        actions.append(replace(abandon, optional=True, needs_reason=True, reason_column="reason"))
        plot = _plot(self.step) if self.step else []
        inside = actions[0].occupies
        return [replace(action, plot=plot, occupies=inside, zone=self.calendar.zone) for action in actions]

    def _before_loading(self) -> Iterator[Action]:
        rest, soon = self.course.rest, self.calendar.next_working(self.now)
        if EventKind.ASSEMBLED in self.moments:
            yield from self._moves_on(None, self.course.phases, None)
            return
        asks = setup_asks(self.run, ("dial1_zero_mm", "dial2_zero_mm"), required="dial1_zero_mm")
        title, clause = _("Assemble the oedometer and read the dial zeros"), self.course.assembly_clause
        assemble = self._event(EventKind.ASSEMBLED, title, soon, asks=asks, clause=clause)
        if rest is None:
            yield assemble
        elif (moistened := self.moments.get(EventKind.MOISTENED)) is None:
            title = _("Moisten the specimen and put it in the desiccator")
            yield self._event(EventKind.MOISTENED, title, soon, detail=rest.detail, clause=rest.clause, occupies=False)
        else:
            rested = moistened + rest.span
            asks += setup_asks(self.run, [rest.weighing])
            assemble = replace(assemble, due_at=self.calendar.next_working(rested), asks=asks, clause=rest.clause)
            if self.now < rested:
                yield _marked_as_early(
                    assemble, _("the rest in the desiccator lasts until {time}.", time=self.calendar.local(rested))
                )
            else:
                yield replace(assemble, not_before=rested)

    def _under_way(self, place: Place) -> Iterator[Action]:
        phases = {_step_order(phase.state, phase.pressure_kpa): phase for phase in self.course.phases}
        phase, step, start = phases.get(place), self.step, self.starts.get(place)
        untimed = step is not None and step.last.elapsed_min is None
        if phase is None or any(each.branch for each in self.run.steps):
            yield self._continue_by_hand(_("The journal's last step is not in the programme: correct one of them."))
            return
        why_too_early = phase.lacks(step)
        if why_too_early and untimed:
            yield self._continue_by_hand(
                _("The last step is typed with no times, so its readings cannot be continued.")
            )
            return
        if start and not untimed:
            yield replace(self._reading(phase, start, why_too_early), optional=why_too_early is None)
            others = phase.also(start) if phase.also else ()
            yield from (replace(action, optional=why_too_early is None) for action in others)
            read = start + _minutes(step.last.elapsed_min if step else None)
            self.latest = max(filter(None, (self.latest, read, *(action.not_before for action in others))))
        elif why_too_early and step:
            yield self._resume(phase, step)
        elif not start:
            self.latest = None
        yield from self._moves_on(phase, [later for at, later in phases.items() if at > place], why_too_early)

    def _reading(self, phase: Phase, start: datetime, why_too_early: Text | None) -> Action:
        step = self.step
        last = start + _minutes(step.last.elapsed_min) if step else None
        due = phase.timetable.next_reading(start, last, self.calendar)
        where = _("{p} kPa, {state}", p=trimmed(phase.pressure_kpa), state=State(phase.state))
        return action_for(
            self.run,
            f"read.{_name(phase)}" + (f".{len(step.timed)}.{trimmed(time_of(step.last))}" if step else ""),
            _("Read the dials"),
            due,
            "readings",
            row={"state": phase.state, "pressure_kpa": trimmed(phase.pressure_kpa)},
            detail=Text.join(": ", (where, why_too_early)) if step and why_too_early else where,
            clause=phase.timetable.clause,
            grace=min(max((due - (last or start)) / 4, _LEAST_GRACE), _MOST_GRACE),
            asks=dial_asks(self.journal, self.run, phase, step),
            since=start,
            elapsed_column="elapsed_min",
            not_before=last + _TICK if last else None,
        )

    def _resume(self, phase: Phase, step: Step) -> Action:
        spec = replace(Event.spec_of("elapsed_min"), minimum=time_of(step.last))
        return self._event(
            EventKind.RESUMED,
            _("Say how long this step has been running"),
            self.calendar.next_working(self.now),
            phase,
            detail=step.says(_("it has readings, but its start is not recorded.")),
            asks=[Ask(spec=spec, previous=time_of(step.last))],
        )

    def _continue_by_hand(self, cause: Text) -> Action:
        title = _("Go on by hand, and record the end of the test here")
        due = self.calendar.next_opening(self.latest) if self.latest else self.calendar.next_working(self.now)
        return replace(self._finish(), title=title, detail=cause, due_at=due)

    def _moves_on(self, current: Phase | None, ahead: Iterable[Phase], why_too_early: Text | None) -> Iterator[Action]:
        following = next(iter(ahead), None)
        moves = [self._begin(current, following)] if following else []
        if following is None or following.optional:
            moves.append(self._finish())
        for move in moves:
            yield replace(_marked_as_early(move, why_too_early), optional=True) if why_too_early else move

    def _begin(self, current: Phase | None, phase: Phase) -> Action:
        pressure, ready, timetable = trimmed(phase.pressure_kpa), self.latest or self.now, phase.timetable
        titles = {
            EventKind.LOADED: _("Load to {p} kPa", p=pressure),
            EventKind.SOAKED: _("Soak at {p} kPa", p=pressure) if pressure else _("Soak with no load"),
            EventKind.FILTRATION: _("Start filtration"),
        }
        due, soonest = (timetable.first_start(moment, self.calendar) for moment in (ready, max(ready, self.now)))
        waits = None
        if soonest > max(due, self.now) or (due > self.now and due > self.calendar.next_working(ready)):
            due = soonest
            waits = _(
                "It waits until {time}: its first readings need {minutes} min of the working day.",
                time=self.calendar.local(due),
                minutes=timetable.lead // timedelta(minutes=1),
            )
        weights = self._weights(current.pressure_kpa if current else Decimal(0), pressure)
        detail = _sentences(weights, phase.hint, waits)
        title = titles[phase.begins_with]
        return self._event(
            phase.begins_with, title, due, phase, detail=detail, clause=phase.clause, optional=phase.optional
        )

    def _weights(self, before: Decimal, after: Decimal) -> Text | None:
        area, ratio = self.run.specimen.area_cm2, self.run.specimen.lever_ratio
        if after == before:
            return None
        if not area or not ratio:
            return _("The hanger weight needs the ring's diameter and the lever ratio.")
        added, total = (round_to(hanger_mass(load, area, ratio), "0.01") for load in (after - before, after))
        return _("Add {added} kg, to make {total} kg on the hanger.", added=added, total=total)

    def _finish(self) -> Action:
        return self._event(
            EventKind.FINISHED,
            _("Unload and weigh"),
            self.calendar.next_working(self.latest or self.now),
            detail=_("Take portions for water content, and type what drying gives into the journal."),
            clause=self.course.final_clause,
            asks=setup_asks(self.run, self.course.final_columns),
            ends=True,
        )

    def _event(self, what: EventKind, title: Text, due: datetime, phase: Phase | None = None, **more: Any) -> Action:
        row: dict[str, Any] = {"what": what}
        if phase:
            row |= {"state": phase.state, "pressure_kpa": trimmed(phase.pressure_kpa)}
        name = f"{what}.{_name(phase)}" if phase else str(what)
        limit = self.latest - _TICK if self.latest else None
        return action_for(self.run, name, title, due, "events", row=row, time_column="at", not_before=limit, **more)


def _marked_as_early(action: Action, why_too_early: Text) -> Action:
    detail = _sentences(_("Too early: {lack}", lack=why_too_early), action.detail)
    return replace(action, detail=detail, needs_reason=True, reason_column="reason")


def _minutes(minutes: Decimal | None) -> timedelta:
    return timedelta(minutes=float(minutes or 0))
