"""Every state against every action, for every role. The tables are written out apart from the product's own."""

import pytest
from django.db import transaction

from geolims.journals.models import Journal, ReviewStep
from geolims.journals.review.services import act_on_sample
from geolims.journals.review.states import available_actions
from geolims.lab.errors import Conflict, Forbidden, Refused
from geolims.samples.models import Sample, SampleStep

# A cell is the lowest role that may act (t, e, m), "!" if it needs a reason, and the next state.
JOURNALS = """
-           submit      withdraw      return      approve    retest      retract      reopen        cancel       restore
in_progress t:submitted .             .           .          .           .            .             t!:cancelled .
submitted   .           t:in_progress e!:returned e:approved .           .            .             .            .
returned    t:submitted .             .           .          .           .            .             t!:cancelled .
approved    .           .             .           .          e!:approved e!:retracted .             .            .
retracted   .           .             .           .          .           .            t:in_progress .            .
cancelled   .           .             .           .          .           .            .             . t:in_progress
"""
SAMPLES = """
-          receive    reject      dispose     restore
registered t:received e!:rejected m!:disposed .
received   .          e!:rejected m!:disposed .
in_test    .          e!:rejected m!:disposed .
done       .          e!:rejected m!:disposed .
rejected   .          .           m!:disposed e:registered
disposed   .          .           .           m:rejected
"""


def parsed(table):
    (_corner, *actions), *rows = map(str.split, table.strip().splitlines())
    return {state: dict(zip(actions, cells, strict=True)) for state, *cells in rows}


def check_row(lab, record, row, act):
    for role in ("technician", "engineer", "manager"):
        user = getattr(lab, role)
        allowed = {
            action for action, cell in row.items() if cell != "." and "tem".index(cell[0]) <= "tem".index(role[0])
        }
        record.refresh_from_db()
        assert {each.name for each in available_actions(record, user)} == allowed, role
        for action, cell in row.items():
            if action not in allowed:
                with pytest.raises((Conflict, Forbidden) if cell == "." else Forbidden):
                    act(action, user, "because")
                continue
            if "!" in cell:
                with pytest.raises(Refused, match="needs a reason"):
                    act(action, user, " ")
            with transaction.atomic():
                act(action, user, "because" if "!" in cell else "")
                record.refresh_from_db()
                step = record.steps.last()
                assert (record.status, step.action, step.author) == (cell.partition(":")[2], action, user)
                transaction.set_rollback(True)


def test_every_state_of_a_journal_against_every_action(lab):
    table, journal = parsed(JOURNALS), lab.dried()
    assert set(table) == set(Journal.Status.values) and set(table["approved"]) == set(ReviewStep.Action.values)
    ways = ["", "submit", "return", "submit approve", "retract", "reopen cancel"]
    for (state, row), way in zip(table.items(), ways, strict=True):
        journal = lab.do(journal, *way.split())
        assert journal.status == state
        check_row(lab, journal, row, lambda action, by, why, it=journal: lab.do(it, action, by=by, comment=why))


def test_every_state_of_a_sample_against_every_action(lab, now):
    table = parsed(SAMPLES)
    assert set(table) == set(Sample.Status.values) and set(table["done"]) == set(SampleStep.Action.values)

    def act(action, user=lab.manager, comment="because"):
        act_on_sample(lab.sample, action, author=user, now=now, comment=comment)

    ways = {
        "registered": lambda: None,
        "received": lambda: act("receive"),
        "in_test": lab.dried,
        "done": lambda: lab.approved(lab.dried()),
        "rejected": lambda: act("reject"),
        "disposed": lambda: (act("reject"), act("dispose")),
    }
    for state, row in table.items():
        with transaction.atomic():
            ways[state]()
            assert lab.fresh_sample().status == state
            check_row(lab, lab.sample, row, act)
            transaction.set_rollback(True)


def test_no_state_is_a_dead_end(lab, now):
    """The tests above hold the product to the tables, so a walk over the tables is a walk over the product."""
    moves = {state: {cell.partition(":")[2] for cell in row.values()} - {""} for state, row in parsed(JOURNALS).items()}
    for start, reached in moves.items():
        for _step in moves:
            reached = reached.union(*(moves[state] for state in reached))
        assert reached == set(moves), start

    def after(*actions):
        for action in actions:
            act_on_sample(lab.sample, action, author=lab.manager, now=now, comment="because")
        return lab.fresh_sample().status

    there_and_back = ("reject", "dispose", "restore", "restore", "dispose", "restore")
    assert (after(*there_and_back), after("receive", *there_and_back)) == ("registered", "received")
    journal = lab.dried()
    assert after(*there_and_back) == "in_test"
    lab.approved(journal)
    assert after(*there_and_back) == "done"
    lab.do(journal, "retract")
    assert after() == "in_test"
    lab.do(journal, "reopen", "cancel")
    assert after() == "received"
