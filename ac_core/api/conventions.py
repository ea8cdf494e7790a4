"""What every API route shares: how a body is read and how a list is paged."""

from codecs import BOM_UTF8
from collections.abc import Mapping
from io import BytesIO
from typing import IO, Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ParseError
from rest_framework.pagination import CursorPagination
from rest_framework.parsers import JSONParser
from rest_framework.response import Response

MAX_NESTING = 32


class StrictJSONParser(JSONParser):
    """JSON of a depth that the code behind it can walk."""

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        too_deep = ParseError(f"The JSON is nested more than {MAX_NESTING} levels deep.")
        stream = BytesIO(stream.read().removeprefix(BOM_UTF8))  # RFC 8259, 8.1
        try:
            body = super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise too_deep from None
        level: list[Any] = [body]
        for _ in range(MAX_NESTING + 1):
            level = [
                child
                for value in level
                if isinstance(value, dict | list)
                for child in (value.values() if isinstance(value, dict) else value)
            ]
            if not level:
                return body
        raise too_deep


def cleaned(form: forms.BaseForm) -> dict[str, Any]:
    """Holds a request to the rules of its page's form."""
    if form.is_valid():
        return form.cleaned_data
    general: dict[str, str] = {NON_FIELD_ERRORS: "non_field_errors"}
    faults = {general.get(name, name): list(map(str, e)) for name, e in form.errors.items()}
    raise serializers.ValidationError(faults)


class Pages(CursorPagination):
    """`{"results": [...], "next": URL or null}`, in the order of the view's `ordering`."""

    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def get_ordering(self, request: Any, queryset: Any, view: Any) -> tuple[str, ...]:
        return tuple(getattr(view, "ordering", ("-pk",)))

    def paginate_queryset(self, queryset: Any, request: Any, view: Any = None) -> Any:
        try:
            return super().paginate_queryset(queryset, request, view)
        except (ValidationError, ValueError):  # such as the cursor of another list
            if self.cursor_query_param not in request.query_params:
                raise
            raise NotFound(self.invalid_cursor_message) from None

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"results": data, "next": self.get_next_link()})

    def get_paginated_response_schema(self, schema: Any) -> Any:
        paged = super().get_paginated_response_schema(schema)
        del paged["properties"]["previous"]
        return paged
