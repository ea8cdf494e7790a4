"""The network's eREC settings."""

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from numbering.access import PLAN, readers
from numbering.views import tracked
from sectors.node import settings_summary
from sectors.node.models import NetworkSettings

_NULL = "Leave it empty for Null: no limit."


class _SettingsForm(forms.ModelForm):
    class Meta:
        model = NetworkSettings
        fields = settings_summary.FIELDS
        help_texts = {
            "by_ussd": "The only method by which this centre sends sectors.",
            "validation": "A radio drops any sector that its cell does not broadcast.",
            "tsi": f"Seconds for which a radio keeps its sectors, 1 to 99,999. {_NULL}",
            "tsr": f"Seconds for which a registration lasts, 1 to 99,999. {_NULL}",
            "retries": "Further attempts at an update that gets no answer, 1 to 10.",
            "timeout": "Seconds to wait for the answer to each attempt, 1 to 1,000.",
        }


@readers
def settings_page(request: HttpRequest) -> HttpResponse:
    row = NetworkSettings.current()
    context = {
        "strings": settings_summary.strings(),
        "transports": settings_summary.transports(),
        "changes": tracked.changes_of(row)[:10],
    }
    if request.user.has_perm(PLAN):
        return tracked.edit(
            request,
            row,
            _SettingsForm,
            title="Network settings",
            back=reverse("node:settings"),
            template="node/settings.html",
            context=context,
        )
    if request.method == "POST":
        raise PermissionDenied
    form = _SettingsForm(instance=row)
    for field in form.fields.values():
        field.disabled = True
    return render(request, "node/settings.html", context | {"form": form})
