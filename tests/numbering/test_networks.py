from importlib import import_module

import pytest
from django.apps import apps
from django.utils import timezone

from numbering import history, networks
from numbering.areas import past, store
from numbering.models import Change, Msc, Network, Reservation
from tests.numbering import factories as make

pytestmark = pytest.mark.django_db
URL = "/api/v1/networks/"


def test_a_new_centre_knows_its_neighbours_and_has_a_stand_in():
    Network.objects.all().delete()
    import_module("numbering.migrations.0002_starting_networks").seed(apps, None)
    dutch = Network.objects.get(international_code="031")
    assert [other.name for other in dutch.neighbours.all()] == ["Belgium", "Germany"]
    assert Network.objects.get(ours=True).is_stand_in


def test_the_chosen_network_inherits_everything_from_the_stand_in(client_as):
    dutch, swiss = make.network(), make.network("Switzerland")
    area = make.border_area("91001", Network.own(), swiss)
    kept = Reservation.objects.create(network=Network.own(), first="92000", last="92009")
    Network.own().neighbours.add(swiss)
    then = timezone.now()
    client_as("planner").post(f"/numbering/networks/{dutch.pk}/ours/", {"version": 1})
    assert Network.own() == dutch and not Network.objects.filter(mcc_mnc="")
    assert store.load()[0].side(dutch.pk).cells == ("1-11171",)
    assert list(dutch.reservations.all()) == [kept] and dutch.mscs.get().pk == area.anchor
    assert swiss in dutch.neighbours.all()
    logged = Change.objects.filter(at__gt=then).values_list("kind", flat=True)
    assert set(logged) == {"area", "msc", "network", "reservation"}
    assert past.our_areas_at([("91001", then)])[0]["id"] == area.id


def test_a_clash_leaves_the_stand_in_with_all_it_had():
    dutch, msc = make.network(), make.msc()
    make.area()
    make.area(sides=[make.side(dutch)])
    with pytest.raises(history.Conflict, match="already has an area 12345"):
        networks.make_ours(dutch, "ann")
    assert Network.own().is_stand_in and Network.own().mscs.get() == msc


def test_correcting_our_mcc_mnc_does_not_orphan_earlier_calls(api_as):
    dutch, area, then = make.ours(), make.area(), timezone.now()
    answer = api_as("planner").patch(f"{URL}{dutch.pk}/", {"mcc_mnc": "204-99", "version": 1})
    assert answer.json()["version"] == 2
    assert past.our_areas_at([("12345", then)])[0]["id"] == area.id


def test_a_new_border_is_a_change_to_both_networks(api_as, client_as):
    dutch, swiss = make.network(), make.network("Switzerland")
    api_as("planner").patch(f"{URL}{dutch.pk}/", {"neighbours": ["228-06"], "version": 1})
    typed = {"name": "Schweiz", "mcc_mnc": "228-06", "version": 1}
    client, url = client_as("planner"), f"/numbering/networks/{swiss.pk}/edit/"
    late = client.post(url, typed)
    assert late.status_code == 409 and dutch in swiss.neighbours.all()
    for text in ("<ins>Netherlands</ins>", 'value="Schweiz"', '"version" value="2"'):
        assert text in late.text
    assert client.post(url, typed | {"version": 2}).status_code == 302


def test_a_network_can_be_added_as_ours(api_as):
    api, area = api_as("planner"), make.area()
    made = api.post(URL, {"name": "Test track", "mcc_mnc": "001-01", "ours": True}).json()
    assert made == api.get(URL, {"ours": True}).json()["results"][0]
    assert api.get(f"/api/v1/group-call-areas/{area.id}/").json()["sides"][0]["network"] == "001-01"


@pytest.mark.parametrize(
    ("field", "value"),
    [("name", "GERMANY"), ("mcc_mnc", "262-10"), ("international_code", "049"), ("amni", 10)],
)
def test_a_constraint_is_reported_at_its_field(api_as, field, value):
    make.network("Germany")
    answer = api_as("planner").post(URL, {"name": "New", "mcc_mnc": "001-01", field: value})
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_the_form_reports_a_constraint_on_a_field_that_it_lacks(client_as):
    url = f"/numbering/networks/{make.msc(name='Utrecht').network_id}/mscs/add/"
    form = client_as("planner").post(url, {"name": "utrecht"}).context["form"]
    assert form.errors == {"name": ["This network has an MSC of that name."]}


def test_what_is_in_use_cannot_be_deleted(api_as, client_as):
    api, dutch, german = api_as("planner"), make.ours(), make.network("Germany")
    make.border_area("91001", dutch, german)
    belgian = make.msc(make.network("Belgium")).network
    for url, reason in {
        f"/api/v1/mscs/{make.msc(german).pk}/": "relays area 91001",
        f"/api/v1/mscs/{make.msc(dutch).pk}/": "anchor of area 91001",
        f"{URL}{german.pk}/": "takes part in area 91001",
        f"{URL}{dutch.pk}/": "is our network",
        f"{URL}{belgian.pk}/": "used by MSC",
    }.items():
        answer = api.delete(url)
        assert answer.status_code == 409 and reason in answer.json()["detail"]
    url = f"/numbering/networks/mscs/{make.msc(german).pk}/delete/"
    assert "relays area 91001" in client_as("planner").post(url, {"version": 1}).text
    assert Msc.objects.count() == 3


def test_what_goes_with_a_network_is_logged_too(api_as):
    swiss = make.network("Switzerland")
    Reservation.objects.create(network=swiss, first="92000", last="92009")
    assert api_as("planner").delete(f"{URL}{swiss.pk}/").status_code == 204
    gone = Change.objects.filter(after__isnull=True).values_list("key", flat=True)
    assert set(gone) == {"Switzerland", "92000–92009"}
