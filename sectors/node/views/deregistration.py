"""An operator takes a number from its radio, after confirming it (EIRENE SRS 11.3.8iii)."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from numbering.access import planners
from numbering.naming import load_names
from sectors.node import registry
from sectors.node.forms import DeregistrationForm
from sectors.node.models import Registration
from sectors.node.views.presentation import name_number


@planners
def deregister(request: HttpRequest, registration_id: str) -> HttpResponse:
    held = get_object_or_404(Registration, pk=registration_id)
    name = f"{name_number(held.number, load_names())} ({held.number})"
    back = reverse("node:radio", args=[held.msisdn], query={"show": "registrations"})
    form = DeregistrationForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        actor, reason = request.user.get_username(), form.cleaned_data["reason"]
        try:
            registry.force_deregister(held.number, held.msisdn, actor, reason)
        except registry.Refused as refusal:
            form.add_error(None, f"{refusal} Nothing was changed.")
        else:
            messages.success(request, f"{name} was deregistered.")
            return redirect(back)
    context = {
        "form": form,
        "title": f"Deregister {name}?",
        "consequence": f"Radio {held.msisdn} loses this number at once, and is not told. "
        "It stays registered for eREC. Another radio can then take the number.",
        "back": back,
        "button": "Deregister",
    }
    status = 409 if form.non_field_errors() else 200
    return render(request, "numbering/confirm.html", context, status=status)
