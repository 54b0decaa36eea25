"""The pages for people outside the laboratory: the check page of a QR code, and a client's protocols."""

from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseNotFound
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from geolims.lab.models import Laboratory
from geolims.lab.pages import render_page
from geolims.lab.users import user_of
from geolims.sdk.cells import fold

from ..letterhead import letterhead_of
from ..models import Report
from ..selectors import reports_visible_to
from ..views import readers_only

PAGE_SIZE = 100


@require_safe
@never_cache
def check(request: HttpRequest, key: str) -> HttpResponse:
    """Show whether a protocol is valid. The page needs no login, so it names no client, sample or result."""
    response: HttpResponse
    report = Report.objects.issued().with_standing().with_printed_details().filter(check_key=key).first()
    if report:
        response = render(request, "issued/check.html", {"report": report})
    else:
        response = HttpResponseNotFound(_("There is no such protocol."), content_type="text/plain; charset=utf-8")
    response["X-Robots-Tag"] = "noindex, nofollow"
    response["Referrer-Policy"] = "no-referrer"
    return response


@readers_only
@require_safe
@never_cache
def mine(request: HttpRequest) -> HttpResponse:
    """List and search the issued protocols that the user may see, with their details as issued."""
    reports = reports_visible_to(user_of(request)).issued().with_standing()
    reports = reports.with_printed_details().select_related("project").order_by("-project_id", "-pk")
    reports = reports.select_related("result__method")
    sought = request.GET.get("q", "").replace("\0", " ").strip()[:100]
    for word in fold(sought).split():
        reports = reports.filter(Q(number__contains=word) | Q(search_text__contains=word))
    page = Paginator(reports, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {"title": _("My protocols"), "page": page, "sought": sought, "lab": letterhead_of(Laboratory.current())}
    return render_page(request, "issued/mine.html", context)
