import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from numbering import differences


def test_the_change_log_names_a_cells_fields_as_its_form_does():
    found = differences.between("cell", None, {"lac": 1, "ci": 2, "lat": 52.0})
    assert [difference.label for difference in found] == ["CI", "LAC", "Latitude"]


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("table", "needs_option"),
    [(b"mcc,mnc,lac,ci\n204,4,1,1\n204,8,1,2\n", True), (b"lac,ci\n1,1\n1,70000\n", False)],
)
def test_a_file_that_only_needs_an_option_is_not_called_wrong(client_as, table, needs_option):
    upload = {"file": SimpleUploadedFile("cells.csv", table)}
    page = client_as("planner").post(reverse("plan:import", args=["cells"]), upload, follow=True)
    assert ("set it below" in page.text) == needs_option
    assert ("correct it" in page.text) != needs_option
