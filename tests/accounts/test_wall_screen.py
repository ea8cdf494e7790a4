from io import StringIO

from django.core.management import call_command
from django.test import Client

from acknowledgement_centre.calls.models import Call, ControlArea, Desk, Note
from tests.calls.pages.radios import deliver, radio


def test_the_command_and_the_access_page_make_a_wall_screen(client_as):
    call_command("user", "hall", role="wall", stdout=(out := StringIO()), stderr=StringIO())
    page = client_as("admin").post("/access/", {"name": "lobby", "role": "wall"})
    for name, password in (("hall", out.getvalue().strip()), ("lobby", page.context["secret"])):
        board = Client().post("/login/", {"username": name, "password": password}, follow=True)
        assert "Live board" in board.text
        assert "Change password" not in board.text


def test_a_wall_screen_sees_a_call_and_can_say_nothing_about_it(client_as, api_as):
    deliver(api_as("gateway"), radio(1))
    wall, call = client_as("wall"), Call.objects.get().id
    assert "Area 12345" in wall.get("/").text
    assert "<form" not in wall.get(f"/calls/{call}/selected/").text
    for path in (f"/calls/{call}/acknowledge/", f"/calls/{call}/notes/", "/api/v1/notes/"):
        note = {"call": call, "text": "Seen"}
        assert wall.post(path, note, content_type="application/json").status_code == 403
    assert not Note.objects.exists()


def test_a_wall_screen_takes_its_control_areas_from_its_address(client_as, api_as):
    deliver(api_as("gateway"), radio(1, "11111299"), radio(2, "22222299"))
    north = ControlArea.objects.create(name="North", areas=["11111"])
    ControlArea.objects.create(name="South", areas=["22222"])
    for role, sees_south in (("wall", False), ("dispatcher", True)):
        board = client_as(role).get("/", {"own": north.id}).text
        assert ("Area 11111" in board, "Area 22222" in board) == (True, sees_south)
    assert not Desk.objects.exists()
