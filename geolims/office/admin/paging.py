"""A list reads only a little past its page, so it is as quick after ten years as on the first day."""

from functools import cached_property
from typing import Any

from django.contrib.admin.views.main import ChangeList
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest

from geolims.lab.counting import MOST_COUNTED, MoreThan, capped_count


class LookAhead(Paginator):
    """A paginator that reads ids only up to `MOST_COUNTED` rows past the start of the wanted page."""

    def __init__(self, records: QuerySet, per_page: int, number: str) -> None:
        super().__init__(records, per_page)
        page = int(number) if number.isdecimal() and len(number) < 10 else 1
        self.reach = max(page - 1, 0) * per_page + MOST_COUNTED
        self.ids = list(records.values_list("pk", flat=True)[: self.reach + 1])

    @cached_property
    def count(self) -> int:
        return MoreThan(self.reach) if len(self.ids) > self.reach else len(self.ids)


class OfficeList(ChangeList):
    """The admin's list, which fetches its page by the ids that `LookAhead` has found."""

    paginator: Any

    def get_results(self, request: HttpRequest) -> None:
        super().get_results(request)
        ids = self.paginator.ids
        if self.multi_page and not (self.show_all and self.can_show_all):
            ids = ids[(self.page_num - 1) * self.list_per_page :][: self.list_per_page]
        self.result_list = self.queryset.filter(pk__in=ids)  # so that a search goes through the table only once
        self.full_result_count = capped_count(self.root_queryset)
        self.show_full_result_count, self.show_admin_actions = True, bool(self.full_result_count)
