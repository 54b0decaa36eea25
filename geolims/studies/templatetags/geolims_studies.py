from django import template

from geolims.drawing import figure_svg
from geolims.lab.language import current_language
from geolims.samples.models import Project
from geolims.sdk import Text

from ..charts import charts_of

register = template.Library()


@register.simple_tag
def project_charts(project: Project) -> list[tuple[Text, str]]:
    language = current_language()
    return [(each.title, figure_svg(each, language, width_mm=90, on_paper=False)) for each in charts_of(project)]
