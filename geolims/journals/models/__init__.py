from .creations import Creation
from .guided import DueAction, GuidedTest, RunningSpecimen
from .journal import Journal
from .readings import Reading, Submission
from .rechecks import Recheck
from .results import Result, ReviewStep

__all__ = [
    "Creation",
    "DueAction",
    "GuidedTest",
    "Journal",
    "Reading",
    "Recheck",
    "Result",
    "ReviewStep",
    "RunningSpecimen",
    "Submission",
]
