"""The formats that a project is exported in."""

from geolims.reports.project_documents import Writer
from geolims.summary.documents import write_summary_pdf, write_summary_xlsx

from ..ags.export import write_ags
from .delimited import write_csv
from .plain import write_json

WRITERS: dict[str, Writer] = {
    "xlsx": write_summary_xlsx,
    "pdf": write_summary_pdf,
    "csv": write_csv,
    "json": write_json,
    "ags": write_ags,
}
