"""Noticing slips from what a journal says twice. The rules and their limits are ours, not the instruction's."""

from collections.abc import Sequence

from geolims.sdk import Result

from ..journal import ConeJournal
from ..steps import Loading
from .depths import check_drop_against_resistance, check_drops, check_ring
from .load_steps import check_steps
from .pastes import check_pastes
from .sample import check_sample


def check_soundness(result: Result, journal: ConeJournal, faces: Sequence[Loading]) -> None:
    """Check the readings within each test, then compare the tests that passed with each other and with the sample."""
    drops_agree = check_drops(result, journal.drops)
    steps_agree = check_steps(result, faces)
    pastes_agree = check_pastes(result, journal)
    check_ring(result, journal)
    if drops_agree and steps_agree:
        check_drop_against_resistance(result, faces)
    check_sample(result, journal, drops_agree=drops_agree, pastes_agree=pastes_agree)
