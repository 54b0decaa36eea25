"""The Methods pages. They show how to install a method, and never run pip."""

import shlex
import sys
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import BadRequest, PermissionDenied
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.utils import timezone
from django.utils.translation import gettext as _

from geolims.journals.method_setup import change_lab_settings, switch_method
from geolims.journals.models import Journal
from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.lab.pages import render_page
from geolims.lab.users import user_of
from geolims.registry import services
from geolims.registry.models import MethodSetup, MethodVersion
from geolims.registry.owners import Owner, owner_of, owners
from geolims.registry.plugins import registry
from geolims.sdk import Method

from ..forms.methods import LabSettingsForm


@admin.register(MethodSetup)
class MethodsAdmin(admin.ModelAdmin):
    """The list of methods and each one's page.

    Its rows come from the plugins, most of which have no record, so it has views of its own.
    """

    def get_urls(self) -> list[URLPattern]:
        guarded = self.admin_site.admin_view
        return [
            path("", guarded(self.overview), name="registry_methodsetup_changelist"),
            path("add/", guarded(self.add_view)),  # refused: methods come from pip
            path("<path:owner_id>/", guarded(self.detail), name="registry_methodsetup_detail"),
        ]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def overview(self, request: HttpRequest) -> HttpResponse:
        counts = _journal_counts()
        context = {
            "title": _("Methods"),
            "rows": [_describe_owner(owner, counts) for owner in owners()],
            "broken": [plugin for plugin in registry().plugins if plugin.problem],
            "gone": [
                {
                    "id": each,
                    "journals": count,
                    "last": MethodVersion.objects.filter(method_id=each).order_by("pk").last(),
                }
                for each, count in sorted(counts.items())
                if each not in registry().methods
            ],
        }
        return self._render(request, "overview", context)

    def detail(self, request: HttpRequest, owner_id: str) -> HttpResponse:
        owner = owner_of(owner_id)
        if owner is None:
            raise Http404
        form = _settings_form(request, owner.method)
        if request.method == "POST":
            if not self.has_change_permission(request):
                raise PermissionDenied
            if _do_posted_action(request, owner, form):
                return redirect("admin:registry_methodsetup_changelist" if "to_list" in request.POST else request.path)
        context = {"title": localised(owner.title), "row": _describe_owner(owner, _journal_counts()), "form": form}
        return self._render(request, "detail", context)

    def _render(self, request: HttpRequest, name: str, context: dict[str, Any]) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        shared = {"may_change": self.has_change_permission(request), "python": shlex.quote(sys.executable)}
        return render_page(request, f"admin/registry/{name}.html", {**shared, **context})


def _journal_counts() -> dict[str, int]:
    return dict(Journal.objects.order_by().values_list("method_id").annotate(count=Count("pk")))


def _describe_owner(owner: Owner, counts: dict[str, int]) -> dict[str, Any]:
    checks = services.checks_of(owner.id, owner.version, owner.unverified)
    return {
        "owner": owner,
        "enabled": owner.id not in services.disabled_method_ids(),
        "journals": counts.get(owner.id, 0),
        "tables": [(item, checks.get(item.key)) for item in owner.unverified],
        "unchecked": len(owner.unverified) - len(checks),
        "has_settings": bool(owner.method and services.lab_fields(owner.method)),
    }


def _settings_form(request: HttpRequest, method: Method | None) -> LabSettingsForm | None:
    if method is None or not services.lab_fields(method):
        return None
    sent = request.POST if request.POST.get("action") == "settings" else None
    return LabSettingsForm(method, services.lab_settings(method), services.settings_revision(method), sent)


def _do_posted_action(request: HttpRequest, owner: Owner, form: LabSettingsForm | None) -> bool:
    """Do what the pressed button asks. Returns False when the form must come back with its errors."""
    sent, now = request.POST, timezone.now()
    action, key, version = sent.get("action"), sent.get("key", ""), sent.get("version", "")
    try:
        if action in ("on", "off"):
            _switch(request, owner, enabled=action == "on")
        elif action == "check":
            edition = sent.get("edition", "")
            services.record_check(owner.id, key, version=version, edition=edition, author=user_of(request), now=now)
            messages.success(request, _("The check is recorded. Protocols made from now on leave out the caveat."))
        elif action == "uncheck":
            services.withdraw_check(owner.id, key, version=version)
            messages.success(request, _("The check is withdrawn."))
        elif form and form.is_bound and owner.method:
            if not form.is_valid():
                return False
            count = change_lab_settings(owner.method, form.typed(), revision=form.cleaned_data["revision"], now=now)
            messages.success(request, _("Settings saved. Open journals recalculated: %(count)s.") % {"count": count})
        else:
            raise BadRequest("no such action")
    except Refused as refusal:
        if form and form.is_bound:
            form.show_refusal(refusal)
            return False
        messages.error(request, str(refusal))
    return True


def _switch(request: HttpRequest, owner: Owner, *, enabled: bool) -> None:
    renamed = switch_method(owner.id, enabled=enabled, now=timezone.now())
    done = _("“%(method)s” is switched on.") if enabled else _("“%(method)s” is switched off. Its journals stay.")
    messages.success(request, done % {"method": localised(owner.title)})
    if renamed:
        message = _("Samples were named anew in projects that have chosen no classification: %(count)s.")
        messages.warning(request, message % {"count": renamed})
