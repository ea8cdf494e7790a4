import pytest
from django.utils import timezone

from sectors.broadcast.models import Link
from tests.sectors.broadcast.pages.rows import REFUSED, ago, cell, controller, record

PAGES = ["/broadcast/", "/broadcast/cells/", "/broadcast/controllers/"]


@pytest.mark.parametrize("path", PAGES)
def test_a_page_needs_a_role_and_says_what_to_do_when_empty(client_as, path):
    assert client_as("gateway").get(path).status_code == 403
    assert 'class="empty"' in client_as("dispatcher").get(path).text


def test_a_failure_is_told_in_words_and_only_a_planner_may_retry(client_as):
    north = controller()
    cell(north, 1)
    cell(north, 2, "failed", fault=REFUSED)
    watcher, planner = client_as("dispatcher"), client_as("planner")
    text = watcher.get("/broadcast/").text
    assert "1 of 2 cells confirmed" in text
    assert REFUSED in text
    assert "Retry" not in text
    assert watcher.post("/broadcast/retry/", {"cell": "all"}).status_code == 403
    assert "Nothing was retried" in planner.post("/broadcast/retry/", follow=True).text
    answer = planner.post("/broadcast/retry/", {"cell": "all", "next": "//elsewhere"})
    assert answer.url == "/broadcast/"
    assert "Trying 1" not in planner.get("/broadcast/", headers={"X-Live": "1"}).text
    assert "Trying 1 cell again" in planner.get("/broadcast/").text


def test_the_list_is_paged_and_searched_in_a_few_queries(client_as, django_assert_max_num_queries):
    north, client = controller(), client_as("analyst")
    for ci in range(60):
        cell(north, ci)
    with django_assert_max_num_queries(8):
        assert len(client.get("/broadcast/cells/").context["rows"]) == 50
    assert [row["cell"].ci for row in client.get("/broadcast/cells/?q=1-57").context["rows"]] == [
        57
    ]
    assert "years 1990 to 2199" in client.get("/broadcast/cells/?at=0001-01-01T00:00").text


def test_a_cell_says_what_it_was_broadcasting(client_as):
    row, client = cell(controller(), 1), client_as("analyst")
    record(row, 50, confirmed="340000000")

    def at(minutes):
        moment = timezone.localtime(ago(minutes)).isoformat()
        return client.get(f"/broadcast/cells/{row.pk}/", {"at": moment}).text

    assert "<strong>Sectors 3, 4</strong>, as North confirmed" in at(30)
    assert "<strong>Unknown.</strong>" in at(60)


def test_an_imported_bsc_gets_its_link_and_a_second_editor_is_warned(client_as):
    client, url = client_as("planner"), f"/broadcast/controllers/{controller().pk}/"
    values = {"name": "North", "mode": "client", "port": 4000, "period_format": "split"}
    values |= {"broadcasts": 100, "version": 1}
    assert "Give the address" in client.post(url, values).text
    values["address"] = "127.0.0.1"
    assert "127.0.0.1, port 4000" in client.post(url, values, follow=True).text
    assert client.post(url, values | {"port": 4001}).status_code == 409
    assert Link.objects.get().port == 4000
