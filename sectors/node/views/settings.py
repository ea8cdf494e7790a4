"""The network's eREC settings."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from numbering.access import PLAN, readers
from numbering.views import tracked
from sectors.node import settings_summary
from sectors.node.forms import SettingsForm
from sectors.node.models import NetworkSettings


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
            SettingsForm,
            title="Network settings",
            back=reverse("node:settings"),
            template="node/settings.html",
            context=context,
        )
    if request.method == "POST":
        raise PermissionDenied
    form = SettingsForm(instance=row)
    for field in form.fields.values():
        field.disabled = True
    return render(request, "node/settings.html", context | {"form": form})
