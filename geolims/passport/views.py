from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from geolims.journals.flow import choose_property
from geolims.journals.models import Journal
from geolims.journals.review.panel import sample_panel
from geolims.journals.services import catch_up_journals
from geolims.lab.errors import Refused
from geolims.lab.models import Laboratory, Language
from geolims.lab.pages import render_page, requires
from geolims.lab.users import user_of
from geolims.registry.services import enabled_methods
from geolims.reports.issued.guard import LONGEST_EDIT_REASON, guarding_protocols
from geolims.samples.models import Sample

from .content import figures_of, journals_of, passport_of
from .documents import request_passport

REPORTS_SHOWN = 10


@requires("samples.view_sample")
@require_safe
@never_cache
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    catch_up_journals(Journal.objects.filter(sample_id=pk), now=timezone.now())
    sample = get_object_or_404(Sample.objects.select_related("project__client", "location", "unit"), pk=pk)
    journals = journals_of(sample)
    passport = passport_of(sample, journals)
    context = {
        "title": _("Passport of sample %(number)s") % {"number": sample.lab_number},
        "sample": sample,
        "passport": passport,
        "review": sample_panel(request, sample),
        "figures": figures_of(passport),
        "journals": journals,
        "has_protocols": sample.reports.in_force().exists(),
        "methods": enabled_methods(),
        "reports": sample.reports.defer("parameters")[:REPORTS_SHOWN],
        "languages": Language.choices,
        "document_language": Laboratory.current().language,
    }
    return render_page(request, "passport/detail.html", context)


@requires("samples.change_sample")
@require_POST
def choose(request: HttpRequest, pk: int, property_id: int) -> HttpResponse:
    sample, reason = get_object_or_404(Sample, pk=pk), request.POST.get("reason", "")[:LONGEST_EDIT_REASON]
    try:
        with guarding_protocols(author=user_of(request), reason=reason):
            choose_property(sample, property_id, author=user_of(request), now=timezone.now())
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("The value is now in use. The name and the open journals have followed it."))
    return redirect("passport:review" if "from_review" in request.POST else "passport:detail", pk)


@requires("samples.view_sample")
@requires("reports.add_report")
@require_POST
def pdf(request: HttpRequest, pk: int) -> HttpResponse:
    sample, language = get_object_or_404(Sample, pk=pk), request.POST.get("language", "")
    try:
        report = request_passport(sample, author=user_of(request), now=timezone.now(), language=language)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("passport:detail", pk)
    return redirect(f"{report.get_absolute_url()}#download")
