"""The critical values ν and tα: from the standard's tables, and computed only beyond them."""

from decimal import Decimal
from functools import cache
from itertools import pairwise

from geolims.sdk import Point, on_line, read_table

from .distributions import grubbs, student


def outlier_criterion(count: int) -> Decimal:
    """ν for a number of values: table Е.1 as Amendment 1 left it, and Grubbs's value beyond it."""
    return _criteria().get(count) or grubbs(count)


def design_coefficient(confidence: Decimal, freedom: int) -> Decimal:
    """tα for K degrees of freedom: table Е.2, linear between its rows, and Student's value beyond it."""
    for first, second in pairwise(_coefficients(confidence)):
        if first[0] <= freedom <= second[0]:
            return on_line(first, second, Decimal(freedom))
    return student(confidence, freedom)


@cache
def _criteria() -> dict[int, Decimal]:
    return {int(row["count"]): Decimal(row["criterion"]) for row in read_table(__package__, "outlier_criterion.csv")}


@cache
def _coefficients(confidence: Decimal) -> list[Point]:
    return [(Decimal(row["freedom"]), Decimal(row[str(confidence)])) for row in read_table(__package__, "student.csv")]
