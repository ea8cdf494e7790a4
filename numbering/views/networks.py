"""Networks and their MSCs."""

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from ac_core.pages import page_of
from numbering import networks as rules
from numbering.access import planners, readers
from numbering.forms.networks import MscForm, NetworkForm
from numbering.models import Msc, Network
from numbering.views import tracked


def _url(network: Network) -> str:
    return reverse("numbering:network", args=[network.pk])


@readers
def networks(request: HttpRequest) -> HttpResponse:
    own = Network.own()
    rows = Network.objects.annotate(areas=Count("sides")).order_by("-ours", "name")
    context = {"own": own, "networks": rows.prefetch_related("neighbours", "mscs")}
    return render(request, "numbering/networks.html", context)


@readers
def network(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Network, pk=pk)
    context = {"network": row, "changes": page_of(request, tracked.changes_of(row), 20)}
    return render(request, "numbering/network.html", context)


@planners
def add(request: HttpRequest) -> HttpResponse:
    back = reverse("numbering:networks")
    return tracked.edit(
        request, Network(), NetworkForm, title="Add a network", back=back, done=_url
    )


@planners
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Network, pk=pk)
    delete_url = "" if row.ours else reverse("numbering:network-delete", args=[pk])
    return tracked.edit(
        request, row, NetworkForm, title=f"Edit {row}", back=_url(row), delete_url=delete_url
    )


@planners
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Network, pk=pk)
    return tracked.delete(
        request, row, back=_url(row), done=reverse("numbering:networks"), by=rules.delete_network
    )


@planners
def make_ours(request: HttpRequest, pk: int) -> HttpResponse:
    row, own = get_object_or_404(Network, pk=pk), Network.own()
    consequence = f"Calls will be shown against the areas of {row}. {own} keeps what it has."
    if own.is_stand_in:
        consequence = f"Everything entered so far under “{own}” moves to {row}, for good."
    return tracked.confirm(
        request,
        lambda version: rules.make_ours(row, request.user.get_username(), version),
        version=row.version,
        title=f"Is {row} our network?",
        consequence=consequence,
        success=f"{row} is now our network.",
        back=_url(row),
        done=_url(row),
        button="Yes, this is ours",
    )


@planners
def add_msc(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(Network, pk=pk)
    title = f"Add an MSC to {row}"
    return tracked.edit(request, Msc(network=row), MscForm, title=title, back=_url(row))


@planners
def edit_msc(request: HttpRequest, pk: int) -> HttpResponse:
    msc, delete_url = get_object_or_404(Msc, pk=pk), reverse("numbering:msc-delete", args=[pk])
    return tracked.edit(
        request, msc, MscForm, title=f"Edit {msc}", back=_url(msc.network), delete_url=delete_url
    )


@planners
def delete_msc(request: HttpRequest, pk: int) -> HttpResponse:
    msc = get_object_or_404(Msc, pk=pk)
    return tracked.delete(request, msc, back=_url(msc.network), by=rules.delete_msc)
