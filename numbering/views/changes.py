"""The change log."""

from django import forms
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from ac_core.pages import page_of
from numbering.access import readers
from numbering.differences import kind_label
from numbering.models import Change


@readers
def changes(request: HttpRequest) -> HttpResponse:
    kinds = Change.objects.order_by("kind").values_list("kind", flat=True).distinct()
    form, found = forms.Form(request.GET), Change.objects.order_by("-id")
    form.fields["q"] = forms.CharField(required=False, max_length=200)
    form.fields["kind"] = forms.ChoiceField(
        choices=[("", "Everything"), *((kind, kind_label(kind)) for kind in kinds)],
        required=False,
        widget=forms.Select({"aria-label": "Kind"}),
    )
    if not form.is_valid():
        found = found.none()
    if text := form.cleaned_data.get("q"):
        found = found.filter(Q(key__icontains=text) | Q(actor__iexact=text))
    if kind := form.cleaned_data.get("kind"):
        found = found.filter(kind=kind)
    context = {"form": form, "changes": page_of(request, found, 25)}
    return render(request, "numbering/change_log.html", context)
