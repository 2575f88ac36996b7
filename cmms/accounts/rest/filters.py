from datetime import datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.dateparse import parse_datetime
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework.request import Request

from cmms.accounts.access import visible
from cmms.core.limits import NEEDS_OFFSET, plausible_date, plausible_number


class Filters(DjangoFilterBackend):  # type: ignore[misc]
    """django-filter with the bounds of request bodies, and blind to other sites' rows."""

    def get_filterset(self, request: Request, queryset: Any, view: Any) -> Any:
        filterset = super().get_filterset(request, queryset, view)
        fields = filterset.form.fields if filterset else {}
        for name, field in fields.items():
            if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                field.queryset = visible(request.user, field.queryset)
            elif isinstance(field, forms.DateTimeField):
                field.validators += [plausible_date, _offset_check(request.query_params.get(name, ""))]
            elif isinstance(field, forms.DateField):
                field.validators.append(plausible_date)
            elif isinstance(field, forms.IntegerField):
                field.validators.append(plausible_number)
        return filterset


def _offset_check(typed: str) -> Any:
    """The field has assumed UTC by the time that validators run, so this one reads what was typed."""

    def check(value: datetime) -> None:
        moment = parse_datetime(typed.strip())
        if moment is None or timezone.is_naive(moment):
            raise forms.ValidationError(NEEDS_OFFSET, code="invalid")

    return check
