from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from ac_core.pages import add_errors, render_live, version_field
from numbering import history
from numbering.access import planners, readers
from sectors.broadcast import bsc_deletion, bsc_settings, current_state
from sectors.broadcast.models import Link
from sectors.plan.models import Bsc

_ADDRESS_HELP = (
    "An IP address. A BSC that connects to us is recognised by it; the only BSC"
    " needs none if it connects from this machine."
)


def _form(request: HttpRequest, bsc: Bsc) -> forms.Form:
    link = bsc_settings.link_of(bsc)
    initial = {name: getattr(link, name) for name in bsc_settings.FIELDS}
    posted = request.POST.copy() if request.method == "POST" else None
    form = forms.Form(posted, initial=initial | {"name": bsc.name})
    form.fields = forms.fields_for_model(Bsc, ["name"])
    form.fields |= forms.fields_for_model(Link, bsc_settings.FIELDS)
    form.fields["address"].help_text = _ADDRESS_HELP
    if bsc.pk:
        form.fields["version"] = version_field(bsc_settings.version_of(bsc))
    return form


@require_safe
@readers
def bsc_list(request: HttpRequest) -> HttpResponse:
    rows = [
        (bsc, bsc_settings.link_of(bsc), current_state.reach_of(bsc)) for bsc in bsc_settings.bscs()
    ]
    return render_live(request, "broadcast/bscs.html", {"rows": rows})


@planners
def bsc_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    bsc = Bsc() if pk is None else get_object_or_404(Bsc, pk=pk)
    form, status = _form(request, bsc), 200
    if form.is_valid():
        values, actor = form.cleaned_data, request.user.get_username()
        try:
            saved = bsc_settings.save(pk, values, actor, values.get("version"))
        except history.Conflict as conflict:
            form.add_error(None, f"{conflict} Saving again replaces that change.")
            form.data["version"] = bsc_settings.version_of(bsc)  # type: ignore[index]
            status = 409
        except ValidationError as error:
            add_errors(form, error)
        except IntegrityError:
            form.add_error(None, f"{history.RACE} Check the form and save again.")
        else:
            messages.success(request, f"{saved} was {'saved' if pk else 'added'}.")
            return redirect("broadcast:controllers")
    title = f"Edit {bsc}" if pk else "Add a BSC"
    context = {"form": form, "title": title, "back": reverse("broadcast:controllers")}
    if pk:
        context["delete_url"] = reverse("broadcast:controller-delete", args=[pk])
    return render(request, "numbering/edit.html", context, status=status)


@planners
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    bsc = get_object_or_404(bsc_settings.bscs(), pk=pk)
    obstacle, doubt = bsc_deletion.obstacle(bsc), bsc_deletion.doubt(bsc)
    posted = request.POST.copy() if request.method == "POST" else None
    form, version = forms.Form(posted), bsc_settings.version_of(bsc)
    form.fields["version"] = version_field(version)
    if doubt:
        form.fields["gone_for_good"] = forms.BooleanField(
            label="It is gone for good, and broadcasts nothing any more"
        )
    if posted is not None and form.is_valid():
        try:
            bsc_deletion.delete(pk, request.user.get_username(), **form.cleaned_data)
        except history.Conflict as conflict:
            form.add_error(None, str(conflict))
            posted["version"] = str(version)
        else:
            messages.success(request, f"{bsc} was deleted.")
            return redirect("broadcast:controllers")
    context = {"bsc": bsc, "form": form, "obstacle": obstacle, "doubt": doubt}
    context["back"] = reverse("broadcast:controller", args=[pk])
    status = 409 if form.non_field_errors() else 200
    return render(request, "broadcast/bsc_delete.html", context, status=status)
