"""A route for each action in the workflow's table of states."""

from collections.abc import Callable, Sequence
from typing import Any

from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from geolims.journals.review.states import LONGEST_COMMENT, Transition

from ..fields import Strict
from ..openapi import described


class CommentSerializer(Strict):
    comment = serializers.CharField(required=False, allow_blank=True, max_length=LONGEST_COMMENT)


class NeededCommentSerializer(Strict):
    comment = serializers.CharField(max_length=LONGEST_COMMENT, help_text="The reason.")


def with_actions(transitions: Sequence[Transition], permission: str, **bodies: type[Strict]) -> Callable[[Any], Any]:
    """Return a class decorator that adds a route for each of these workflow actions.

    The view must have `act(record, name, sent)`. `permission` is the one to see the record; the service checks the
    rest. `bodies` are the serializers of actions that take more than a comment.
    """

    def decorate(view: Any) -> Any:
        for name in dict.fromkeys(each.name for each in transitions):
            named = [each for each in transitions if each.name == name]
            body = bodies.get(name, NeededCommentSerializer if named[0].needs_reason else CommentSerializer)
            states = ", ".join(f"`{state}`" for each in named for state in each.sources)
            describe = described(request=body, description=f"Possible in: {states}. In another state, 409.")
            setattr(view, name, describe(_action_route(name, body)))
            view.permissions[name] = permission
        return view

    return decorate


def _action_route(name: str, body: type[Strict]) -> Any:
    def route(self: Any, request: Request, pk: int) -> Response:
        record = self.act(self.get_object(), name, self.sent(body))
        return Response(self.serialized(record.pk))

    route.__name__ = name
    return action(detail=True, methods=["post"])(route)
