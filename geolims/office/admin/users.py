"""A manager keeps the lab's accounts and gives them roles, and can reach nothing above a manager's rights."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.widgets import AutocompleteSelectMultiple
from django.contrib.auth import get_user_model
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import AdminUserCreationForm, UserChangeForm
from django.contrib.auth.models import Group, User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from geolims.access import accounts, logins
from geolims.access.clients import set_memberships
from geolims.access.models import Membership, Token
from geolims.access.tokens import revoke_tokens
from geolims.lab.errors import Refused
from geolims.lab.roles import ALL_ROLES
from geolims.lab.users import user_of
from geolims.samples.models import Client, Project
from geolims.sdk.cells import fold


def role_name(group: Group) -> str:
    return str(ALL_ROLES.get(group.name, group.name))


class RolesField(forms.ModelMultipleChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return role_name(obj)


def _autocomplete_field(model: Any, field: str, **options: Any) -> forms.Field:
    widget = AutocompleteSelectMultiple(Membership._meta.get_field(field), admin.site)
    return forms.ModelMultipleChoiceField(model.objects.all(), required=False, widget=widget, **options)


class AccountForm(forms.ModelForm):
    clients = _autocomplete_field(
        Client, "client", label=_("Clients"), help_text=_("All their projects, future ones too.")
    )
    projects = _autocomplete_field(Project, "project", label=_("Single projects"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        memberships = Membership.objects.filter(user=self.instance.pk)
        self.initial["clients"] = [row.client_id for row in memberships if row.client_id]
        self.initial["projects"] = [row.project_id for row in memberships if row.project_id]

    def clean(self) -> Any:
        super().clean()
        data = self.cleaned_data
        if "groups" in self.errors:
            return data
        groups = data["groups"] if "groups" in self.fields else self.instance.groups.all()
        names = [group.name for group in groups]
        try:
            accounts.check_roles(names, has_memberships=bool(data.get("clients") or data.get("projects")))
        except Refused as refusal:
            raise forms.ValidationError(str(refusal)) from refusal
        was_staff = data.get("is_staff", self.instance.is_staff)
        data["is_staff"] = self.instance.is_staff = accounts.is_staff_with(names, was_staff=was_staff)
        return data


class NewAccountForm(AccountForm, AdminUserCreationForm):
    pass


class AccountChangeForm(AccountForm, UserChangeForm):
    pass


class AccountAdmin(UserAdmin):
    form = AccountChangeForm
    add_form = NewAccountForm
    list_display = ["username", "last_name", "first_name", "email", "roles", "is_active", "lock"]
    list_filter = ["is_active"]
    filter_horizontal = ["user_permissions"]
    actions = ["unlock"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return accounts.accounts_managed_by(user_of(request)).order_by("username").prefetch_related("groups")

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        """Search in Python, ignoring case and ё: users have no folded column, and are few."""
        words = fold(search_term).split()
        if words:
            texts = {pk: fold(" ".join(names)) for pk, *names in queryset.values_list("pk", *self.search_fields)}
            queryset = queryset.filter(pk__in=[pk for pk, text in texts.items() if all(w in text for w in words)])
        return queryset, False

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        of_client = (_("For the role Client: whose issued protocols they see"), {"fields": ["clients", "projects"]})
        if obj and _is_superuser(request):
            return [*super().get_fieldsets(request, obj), of_client]
        login = ["username", "password", "is_active"] if obj else ["username", "password1", "password2"]
        return [(None, {"fields": [*login, "last_name", "first_name", "email", "groups"]}), of_client]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        """Keep a manager from changing their own roles or switching themselves off, which could lock the lab out."""
        return ["is_active", "groups"] if obj == request.user and not _is_superuser(request) else []

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name != "groups":
            return super().formfield_for_manytomany(db_field, request, **kwargs)
        groups = Group.objects.all() if _is_superuser(request) else Group.objects.filter(name__in=list(ALL_ROLES))
        return RolesField(groups.order_by("pk"), label=_("Roles"), required=False, widget=forms.CheckboxSelectMultiple)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        user, data = form.instance, form.cleaned_data
        set_memberships(user, clients=data["clients"], projects=data["projects"])
        if not user.is_active:  # or switching the account on again would bring them back
            revoke_tokens(Token.objects.filter(user=user), now=timezone.now())

    @admin.display(description=_("Roles"))
    def roles(self, user: User) -> str:
        return ", ".join(map(role_name, user.groups.all()))

    @admin.display(description=_("Lockout"))
    def lock(self, user: User) -> str:
        return str(_("Too many wrong passwords")) if logins.is_locked_out(user) else ""

    @admin.action(description=_("Unlock after wrong passwords"), permissions=["change"])
    def unlock(self, request: HttpRequest, users: QuerySet) -> None:
        for user in users:
            logins.unlock(user)
        self.message_user(request, _("The chosen users can log in again."))


def _is_superuser(request: HttpRequest) -> bool:
    return getattr(request.user, "is_superuser", False)


# A host project with a user model of its own keeps its own admin for it.
if get_user_model() is User and admin.site.is_registered(User):
    admin.site.unregister(User)
    admin.site.register(User, AccountAdmin)
