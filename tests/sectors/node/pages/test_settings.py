import pytest

from sectors.node.models import NetworkSettings

PATH = "/api/v1/erec-settings/"
FORM = {"version": 1, "by_ussd": "on", "tsi": 600, "tsr": "", "retries": 2, "timeout": 5}


def test_the_defaults_give_the_answer_of_the_specification(register, api_as, read):
    example = "01 EREC204,021,XXUX,S,21600,86400"  # UIC O-3152, 2.7
    assert api_as("analyst").get(PATH).json()["answer"] == example
    assert example in read("/trains/settings/")


def test_the_page_shows_the_string_that_radios_then_get(register, client_as, read):
    assert client_as("dispatcher").post("/trains/settings/", FORM).status_code == 403
    assert client_as("planner").post("/trains/settings/", FORM).status_code == 302
    assert NetworkSettings.current().tsr is None
    answer, page = register("8101", 555, ci=1), read("/trains/settings/")
    assert ",N," in answer
    assert answer in page
    assert "by planner" in page


@pytest.mark.parametrize("wrong", [{"tsi": 0}, {"tsr": 100000}, {"retries": 11}, {"timeout": None}])
def test_a_value_outside_table_11_is_refused(api_as, wrong):
    answer = api_as("planner").patch(PATH, {"version": 1} | wrong)
    assert (answer.status_code, list(answer.json())) == (400, list(wrong))


def test_one_planner_does_not_overwrite_another(api_as):
    planner = api_as("planner")
    assert planner.patch(PATH, {"version": 1, "tsi": None}).json()["version"] == 2
    assert planner.patch(PATH, {"version": 1, "tsi": 60}).status_code == 409
    assert NetworkSettings.current().tsi is None
