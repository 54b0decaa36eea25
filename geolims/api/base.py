"""What every route shares. All is set on the view, so a host project needs no REST_FRAMEWORK setting."""

from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import exceptions
from rest_framework.authentication import TokenAuthentication
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.permissions import BasePermission
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.serializers import Serializer
from rest_framework.throttling import UserRateThrottle
from rest_framework.viewsets import GenericViewSet

from geolims.access.tokens import user_of_token
from geolims.lab.users import User

from . import limits
from .errors import LengthRequired, answer_error
from .listing import AfterId
from .openapi import Described
from .parsing import StrictJSONParser

ANY_USER = ""  # the view's own queryset, or its service, says who may


class _TokenAuthentication(TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, None]:
        user = user_of_token(key, now=timezone.now())
        if user is None:
            raise exceptions.AuthenticationFailed(_("The token is unknown or has been revoked."))
        return user, None


class _PermissionByAction(BasePermission):
    """Require the permission that the view's `permissions` name for the action."""

    def has_permission(self, request: Request, view: "Resource") -> bool:
        if not request.user.is_authenticated:
            return False
        if view.action is None:  # a method that the route lacks: 405 follows
            return True
        needed = view.permissions[view.action]
        return needed == ANY_USER or request.user.has_perm(needed)


class _UserRate(UserRateThrottle):
    scope = "geolims-api"

    def get_rate(self) -> str:
        return f"{limits.REQUESTS_A_MINUTE}/min"


class _AlwaysJSON(DefaultContentNegotiation):
    """Ignore the `Accept` header, or asking for a download with `Accept: application/pdf` would be refused."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Resource(GenericViewSet):
    permissions: dict[str, str] = {}  # by action
    authentication_classes = [_TokenAuthentication]
    permission_classes = [_PermissionByAction]
    throttle_classes = [_UserRate]
    parser_classes = [StrictJSONParser]
    renderer_classes = [JSONRenderer]
    content_negotiation_class = _AlwaysJSON
    filter_backends = [DjangoFilterBackend]
    pagination_class: Any = AfterId
    versioning_class = None
    schema = Described()
    http_method_names = ["get", "head", "post", "patch"]
    lookup_value_converter = "int"

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> Any:
        response = super().dispatch(request, *args, **kwargs)
        response["Cache-Control"] = "no-store"
        return response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        """Refuse a body of unknown length, and any query parameter that the route does not have."""
        super().initial(request, *args, **kwargs)
        if "Transfer-Encoding" in request.headers and not request.headers.get("Content-Length"):
            raise LengthRequired(_("Send the body with a Content-Length."))  # Django would read it as empty
        filters = getattr(getattr(self, "filterset_class", None), "base_filters", ())
        known = {*filters, *AfterId.parameters} if self.action == "list" and self.paginator else set()
        unknown = request.query_params.keys() - known
        if unknown:  # a misspelt filter must not give every record
            raise exceptions.ValidationError({name[:60]: _("There is no such parameter.") for name in sorted(unknown)})

    def get_exception_handler(self) -> Any:
        return answer_error

    def sent(self, serializer_class: type[Serializer]) -> dict[str, Any]:
        """Validate the request's body with this serializer, and return its values."""
        serializer = serializer_class(data=self.request.data, context=self.get_serializer_context())
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def serialized(self, pk: int) -> Any:
        """Read the record afresh, and return it as the body of a response."""
        return self.get_serializer(self.get_queryset().get(pk=pk)).data

    def author_and_time(self) -> dict[str, Any]:
        """Return the `author` and `now` arguments that a service takes."""
        return {"author": self.request.user, "now": timezone.now()}
