"""What the views of pages share."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers


def page_of(request: HttpRequest, rows: Any, size: int = 50) -> Page:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def version_field(version: int) -> forms.IntegerField:
    return forms.IntegerField(label="Version", initial=version, widget=forms.HiddenInput)


def add_errors(form: forms.BaseForm, error: ValidationError) -> None:
    """An error in a field that the form lacks stands above the form."""
    by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
    for name, texts in by_field.items():
        for text in texts:
            form.add_error(name if name in form.fields else None, text)


def render_live(request: HttpRequest, template: str, context: dict[str, Any]) -> HttpResponse:
    """Renders a page that its script keeps current by fetching it again with `X-Live`."""
    if "X-Live" in request.headers:
        context = context | {"messages": ()}  # they wait for a page that a person opens
    response = render(request, template, context)
    add_never_cache_headers(response)
    return response
