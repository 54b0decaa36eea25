from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from geolims.access.accounts import accounts_managed_by, only_active
from geolims.access.models import Token
from geolims.access.tokens import revoke_tokens, save_new_token
from geolims.lab.pages import render_page
from geolims.lab.users import user_of

from .base import OfficeAdmin


@admin.register(Token)
class TokenAdmin(OfficeAdmin):
    list_display = ["name", "user", "beginning", "created_at", "last_used_at", "in_force"]
    actions = ["revoke"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return (
            super().get_queryset(request).filter(user__in=accounts_managed_by(user_of(request))).select_related("user")
        )

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["user", "beginning", "created_at", "last_used_at", "revoked_at"] if obj else []

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "user":
            return db_field.formfield(queryset=only_active(accounts_managed_by(user_of(request))))
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if change:
            obj.save(update_fields=["name"])
        else:
            obj.secret = save_new_token(obj, now=timezone.now())

    def response_add(self, request: HttpRequest, obj: Any, post_url_continue: str | None = None) -> HttpResponse:
        """Show the new token on a page of its own. A message would put it in a cookie."""
        context = {"title": gettext("New API token"), "subtitle": str(obj), "token": obj, "secret": obj.secret}
        return render_page(request, "access/new_token.html", context)

    @admin.display(description=_("In force"), boolean=True)
    def in_force(self, token: Token) -> bool:
        return token.revoked_at is None and token.user.is_active

    @admin.action(description=_("Revoke the chosen tokens"), permissions=["change"])
    def revoke(self, request: HttpRequest, tokens: QuerySet) -> None:
        count = revoke_tokens(tokens, now=timezone.now())
        self.message_user(request, gettext("Tokens revoked: %(count)d.") % {"count": count})
