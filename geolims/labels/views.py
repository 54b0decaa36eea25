from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from geolims.lab.errors import Refused
from geolims.lab.pages import render_page, requires

from .codes import destination_of, find_by_code


@requires("samples.view_sample")
@require_safe
@never_cache
def scan(request: HttpRequest, **label: object) -> HttpResponse:
    """Open what a label's address or a typed code names; with no code, ask for one.

    The scanner's script asks for JSON.
    """
    code = request.path if label else request.GET.get("code", "")
    context = {"title": _("Find by label")}
    if not code.strip():
        return render_page(request, "labels/scan.html", context)
    wants_json = request.headers.get("Accept") == "application/json"
    try:
        url = destination_of(find_by_code(code))
    except Refused as refusal:
        if wants_json:
            return JsonResponse({"message": str(refusal)}, status=404)
        return render_page(request, "labels/scan.html", {**context, "refusal": refusal}, status=404)
    return JsonResponse({"url": url}) if wants_json else redirect(url)
