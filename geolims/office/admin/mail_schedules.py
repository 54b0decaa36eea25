from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext, pgettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from geolims.delivery.models import Schedule
from geolims.delivery.schedules.contents import CONTENTS, PROTOCOLS
from geolims.delivery.schedules.pausing import resume_schedule
from geolims.delivery.schedules.services import save_schedule, send_test
from geolims.delivery.schedules.timing import next_run
from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.lab.models import Laboratory
from geolims.lab.users import user_of

from .base import RevisedAdmin, admin_url, link


class ScheduleForm(forms.ModelForm):
    contents = forms.MultipleChoiceField(
        label=_("What to send"),
        choices=lambda: [(name, content.title) for name, content in CONTENTS.items()],
        widget=forms.CheckboxSelectMultiple,
    )

    class Media:
        js = ["delivery/schedule.js"]
        css = {"all": ["delivery/mail.css"]}

    def clean_contents(self) -> list[str]:
        chosen: list[str] = self.cleaned_data["contents"]
        if self.data.get("frequency") == Schedule.Frequency.ON_ISSUE and PROTOCOLS not in chosen:
            raise forms.ValidationError(gettext("A mail that goes when a protocol is issued must carry the protocols."))
        return chosen


@admin.register(Schedule)
class ScheduleAdmin(RevisedAdmin):
    form = ScheduleForm
    change_form_template = "delivery/schedule_form.html"
    list_display = ["name", "scope", "when", "to", "upcoming", "outbox"]
    list_select_related = ["project"]
    readonly_fields = ["upcoming"]
    actions = ["test", "resume"]
    fieldsets = [
        (None, {"fields": ["name", "project", "recipients", "language", "contents", "sends_empty"]}),
        (
            pgettext_lazy("schedule", "When"),
            {"fields": ["frequency", "weekday", "day", "local_time", "is_active", "upcoming"]},
        ),
    ]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        given = super().get_changeform_initial_data(request)
        return {"language": Laboratory.current().language, "contents": [PROTOCOLS], **given}

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.name == "project":
            field.empty_label = _("All projects")
            field.help_text = _("With “All projects”, every recipient gets every client’s documents.")
        elif db_field.name == "local_time":
            field.widget = forms.TimeInput({"type": "time"}, "%H:%M")
        return field

    def save_model(self, request: HttpRequest, obj: Schedule, form: Any, change: bool) -> None:
        obj.revision += change
        save_schedule(obj, now=timezone.now(), changed=form.changed_data)

    def response_add(self, request: HttpRequest, obj: Schedule, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._handle_button(request, obj) or super().response_add(request, obj, *args, **kwargs)

    def response_change(self, request: HttpRequest, obj: Schedule) -> HttpResponse:
        return self._handle_button(request, obj) or super().response_change(request, obj)

    def _handle_button(self, request: HttpRequest, schedule: Schedule) -> HttpResponse | None:
        """Carry out the form's test or resume button, after the save. Return None if neither was pressed."""
        for button, action in {"_test": self.test, "_resume": self.resume}.items():
            if button in request.POST:
                self.message_user(request, gettext("The schedule is saved."))
                action(request, Schedule.objects.filter(pk=schedule.pk))
                return redirect("admin:delivery_schedule_change", schedule.pk)
        return None

    @admin.display(description=_("project"), ordering="project__code")
    def scope(self, schedule: Schedule) -> str:
        return schedule.project.code if schedule.project else gettext("All projects")

    @admin.display(description=_("how often"))
    def when(self, schedule: Schedule) -> str:
        time = f"{schedule.local_time:%H:%M}"
        details = {
            "daily": [time],
            "weekly": [schedule.get_weekday_display().lower(), time],
            "monthly": [gettext("on day %(day)s") % {"day": schedule.day}, time],
        }
        return ", ".join([schedule.get_frequency_display(), *details.get(schedule.frequency, [])])

    @admin.display(description=_("recipients"))
    def to(self, schedule: Schedule) -> str:
        return ", ".join(schedule.addresses)

    @admin.display(description=_("next mail"))
    def upcoming(self, schedule: Schedule) -> str:
        if schedule.pk is None:
            return "—"
        if not schedule.is_active:
            return pgettext("schedule", "Switched off")
        if schedule.paused_at:
            return format_html(
                '<span class="badge badge-error">{}</span> {}', pgettext("schedule", "Paused"), schedule.cause
            )
        zone = Laboratory.current().zone
        run = next_run(schedule, zone)
        if run is None:
            return gettext("With the next protocol")
        late = pgettext("schedule", "is due") if run <= timezone.now() else ""
        return " · ".join(filter(None, [localised(run.astimezone(zone)), late, schedule.cause]))

    @admin.display(description=pgettext_lazy("mail", "mails"))
    def outbox(self, schedule: Schedule) -> str:
        return link(admin_url("delivery_delivery_changelist", mail__schedule__id__exact=schedule.pk), gettext("Outbox"))

    @admin.action(description=_("Send me a test now"), permissions=["change"])
    def test(self, request: HttpRequest, queryset: QuerySet[Schedule]) -> None:
        for schedule in queryset:
            try:
                address = send_test(schedule, author=user_of(request), now=timezone.now())
            except Refused as refusal:
                self.message_user(request, str(refusal), messages.ERROR)
                return
            queued = gettext("A test mail to %(address)s is queued.") % {"address": address}
            outbox = link(admin_url("delivery_delivery_changelist", q=address), gettext("Outbox"))
            self.message_user(request, format_html("{} {}", queued, outbox))

    @admin.action(description=_("Resume the paused ones"), permissions=["change"])
    def resume(self, request: HttpRequest, queryset: QuerySet[Schedule]) -> None:
        count = sum(resume_schedule(schedule, now=timezone.now()) for schedule in queryset)
        self.message_user(request, gettext("Resumed: %(count)s.") % {"count": count})
