"""Paging, search, ordering and filters of API lists."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import filters, pagination
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from cmms.core.paging import KeyedRows
from cmms.core.searching import search


class Pagination(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        for name, largest in (("page", None), ("page_size", self.max_page_size)):
            try:
                forms.IntegerField(min_value=1, max_value=largest, required=False).clean(request.query_params.get(name))
            except forms.ValidationError as error:
                raise ValidationError({name: error.messages}) from error
        if isinstance(queryset, QuerySet) and not queryset.query.is_sliced:
            queryset = KeyedRows(queryset)
        return super().paginate_queryset(queryset, request, view)


class Search(filters.SearchFilter):
    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        return search(queryset, getattr(view, "search_fields", ()), request.query_params.get("search", ""))

    def get_schema_operation_parameters(self, view: Any) -> Any:
        return super().get_schema_operation_parameters(view) if getattr(view, "search_fields", ()) else []


class Ordering(filters.OrderingFilter):
    ordering_fields = ("id",)

    def remove_invalid_fields(self, queryset: Any, fields: Any, view: Any, request: Request) -> list[str]:
        valid = [name for name, _label in self.get_valid_fields(queryset, view, {"request": request})]
        if any(field.removeprefix("-") not in valid for field in fields):
            raise ValidationError({"ordering": [_("Order by one of: %(fields)s.") % {"fields": ", ".join(valid)}]})
        return list(fields)
