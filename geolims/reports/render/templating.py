"""The Jinja environment of documents.

`{{ value }}` prints a `Text`, a `Decimal` or a date as the document's language writes it, and `None` as a dash.
Floats are left alone, so geometry must be float.
"""

import re
from base64 import b64encode
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PrefixLoader, StrictUndefined
from markupsafe import Markup

from geolims.drawing import figure_svg, subscripted
from geolims.sdk import Figure, Translator
from geolims.sdk.text import display

from .grids import side_by_side
from .pdf import TEMPLATE_FOLDER

_ = Translator(__name__)

# The space between a number and a word or sign that may be its unit.
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=[^\W\d_]|[%°]|1/[^\W\d_])")


def render_html(
    template: str,
    context: Mapping[str, Any],
    language: str,
    *,
    overrides: Path | None = None,
    plugin_folder: Path | None = None,
    plugin_module: str | None = None,
) -> str:
    return _environment(language[:2], overrides, plugin_folder, plugin_module).get_template(template).render(context)


@lru_cache(maxsize=64)
def _environment(
    language: str, overrides: Path | None, plugin_folder: Path | None, plugin_module: str | None
) -> Environment:
    """Return the Jinja environment for a language and a plugin.

    The lab's templates take precedence. One that changes a single block extends the original as `builtin/<name>`.
    """
    builtin = FileSystemLoader([TEMPLATE_FOLDER, *([plugin_folder / "templates"] if plugin_folder else [])])
    translators = [_, *([Translator(plugin_module)] if plugin_module else [])]

    def shown(value: object) -> str:
        return value if isinstance(value, Markup) else display(value, language)

    def pgettext(context: str, message: str, /, **values: object) -> str:
        texts = [translator.in_context(context, message, **values) for translator in translators]
        return next((text for text in texts if text.render(language) != str(text)), texts[0]).render(language)

    def gettext(message: str, /, **values: object) -> str:
        return pgettext("", message, **values)

    def graph(figure: Figure, **size: Any) -> Markup:
        return figure_svg(figure, language, **size)

    def typeset(value: object) -> Markup:
        return subscripted(_BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", shown(value)))

    environment = Environment(
        loader=ChoiceLoader(
            [FileSystemLoader([overrides] if overrides else []), builtin, PrefixLoader({"builtin": builtin})]
        ),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=shown,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(language=language, _=gettext, pgettext=pgettext)
    environment.filters.update(graph=graph, side_by_side=side_by_side, data_url=_data_url, subscripted=typeset)
    return environment


def _data_url(image: bytes | str) -> str:
    """Return an image as a `data:` URL. It names no format, since WeasyPrint tells that from the content."""
    return "data:image/*;base64," + b64encode(image.encode() if isinstance(image, str) else image).decode()
