"""Which reader a file needs, and the answers that were saved for its header."""

from collections.abc import Mapping

from geolims.sdk import Translator

from ..ags import looks_like_ags, read_ags
from ..limits import read_bytes
from ..models import SavedMapping
from ..records import Problem, Records
from ..sheets.samples import read_samples

_ = Translator(__name__)

SHEET = "sheet"


def read_file(content: bytes, name: str, answers: Mapping[str, str]) -> tuple[Records, dict[str, str]]:
    """Read a file, and return its records with all the answers that were used. Given answers win over saved ones."""
    content = read_bytes(content)
    if name.lower().endswith(".ags") or looks_like_ags(content):
        return read_ags(content, name), {}
    records = read_samples(content, name, answers)
    saved = SavedMapping.objects.filter(header_signature=records.header_signature).first()
    if saved is None or saved.answers.keys() <= answers.keys():
        return records, dict(answers)
    used = {**saved.answers, **answers}
    records = read_samples(content, name, used)
    records.problems.append(Problem("note", _("The mapping that was saved for this header is used.")))
    return records, used
