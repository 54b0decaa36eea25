from django import template
from django.urls import NoReverseMatch, reverse
from django.utils.html import format_html

from geolims.lab.language import localised

register = template.Library()
register.filter("localised", localised)


@register.simple_tag(takes_context=True)
def menu_entry(context: template.Context, route: str, label: str, namespace: str = "") -> str:
    """Return a link of the menu.

    It is marked as current on its own page, on its model's other admin pages, and on the pages of `namespace`.
    """
    try:
        url = reverse(route)
    except NoReverseMatch:  # a host project may unregister a model
        return ""
    match = getattr(context.get("request"), "resolver_match", None)
    current = match and (match.view_name.startswith(route.removesuffix("changelist")) or namespace in match.namespaces)
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, "page" if current else "false", label)
