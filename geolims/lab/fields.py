"""Model and form fields that treat numbers and Cyrillic alike on every database."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.db import models

from geolims.sdk import InputError, parse_number
from geolims.sdk.cells import fold

from .language import localised


class NumberFormField(forms.DecimalField):
    """Takes a decimal comma or point in any language, and shows the raw value."""

    def __init__(self, **options: Any) -> None:
        options["widget"] = forms.TextInput(attrs={"inputmode": "decimal", "size": 10})
        super().__init__(**options)

    def to_python(self, value: Any) -> Any:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_number(value)
        except InputError as error:
            raise forms.ValidationError(localised(error.message), code="invalid") from None

    def prepare_value(self, value: Any) -> Any:
        return localised(value).replace("−", "-") if isinstance(value, Decimal) else value


class NumberField(models.DecimalField):
    """A decimal column of at most 15 digits, which SQLite's float keeps exactly. It is read without padding zeros."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"max_digits": 15, "decimal_places": 5, **options})

    def from_db_value(self, value: Decimal | None, expression: Any, connection: Any) -> Decimal | None:
        return None if value is None else Decimal(f"{value.normalize():f}")

    def formfield(self, *args: Any, **options: Any) -> Any:
        return super().formfield(**{**options, "form_class": NumberFormField})


class FoldedField(models.TextField):
    """A case-folded copy of other fields to search in: SQLite's `icontains` does not fold Cyrillic."""

    def __init__(self, *args: Any, sources: Sequence[str] = (), **options: Any) -> None:
        self.sources = sources
        super().__init__(*args, **{"editable": False, "default": "", **options})

    def pre_save(self, model_instance: models.Model, add: bool) -> str:
        folded = fold(" ".join(str(getattr(model_instance, source)) for source in self.sources))
        setattr(model_instance, self.attname, folded)
        return folded
