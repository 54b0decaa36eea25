"""A plugin's own template for its journal's page."""

import logging
from pathlib import Path

from django.utils.translation import gettext as _
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from geolims.drawing import subscripted
from geolims.lab.language import current_language, localised
from geolims.registry.plugins import registry
from geolims.sdk import Method, Translator

logger = logging.getLogger(__name__)


def layout_of(method: Method | None) -> dict[str, str]:
    """Return the page's `layout` as HTML, or a `layout_problem`: a broken template must not stop the typing."""
    if method is None or method.page is None:
        return {}
    try:
        return {"layout": _environment(method).get_template(method.page).render()}
    except Exception as error:
        logger.error("The page template of method %s failed", method.id, exc_info=error)
        message = _("The page template of method %(id)s failed (%(cause)s), so the journal has its usual layout.")
        return {"layout_problem": message % {"id": method.id, "cause": f"{type(error).__name__}: {error}"}}


def _environment(method: Method) -> Environment:
    def place(*names: str) -> Markup:
        """Mark where the script is to put these fields and tables."""
        if unknown := [name for name in names if method.form.get(name) is None]:
            raise LookupError(f"the journal has no field {', '.join(unknown)}")
        return Markup('<div data-place="{}"></div>').format(" ".join(names))

    environment = Environment(
        loader=FileSystemLoader((registry().plugin_of(method.id).folder or Path()) / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: value if isinstance(value, Markup) else localised(value),
    )
    environment.globals.update(place=place, language=current_language(), _=Translator(method.journal.__module__))
    environment.filters["subscripted"] = lambda text: subscripted(localised(text))
    return environment
