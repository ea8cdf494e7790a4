from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from ac_core.pages import page_of
from numbering.access import planners, readers
from numbering.forms.international import ReservationForm
from numbering.models import Reservation
from numbering.views import tracked


@readers
def index(request: HttpRequest) -> HttpResponse:
    page = page_of(request, Reservation.objects.select_related("network"))
    return render(request, "numbering/international/reservations.html", {"page": page})


@planners
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    return tracked.edit(
        request,
        Reservation() if pk is None else get_object_or_404(Reservation, pk=pk),
        ReservationForm,
        title="Edit a reservation" if pk else "Reserve numbers",
        back=reverse("numbering:reservations"),
        delete_url=reverse("numbering:reservation-delete", args=[pk]) if pk else "",
    )


@planners
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    return tracked.delete(
        request,
        get_object_or_404(Reservation, pk=pk),
        back=reverse("numbering:reservations"),
        consequence="Its numbers can then be allocated.",
    )
