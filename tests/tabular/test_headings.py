import pytest

from tabular import Column, Headings, Refused, from_records, read, values

COLUMNS = [
    Column("ref", aliases=("id",), required=True, hints=("code",)),
    Column("name"),
    Column("speed", values.measure(values.KM_PER_HOUR, 1, 500), units=tuple(values.KM_PER_HOUR)),
]


def rows(text, **chosen):
    return [tuple(r.values.values()) for r in read(text.encode(), "f", COLUMNS, chosen=chosen).rows]


def test_a_chosen_heading_outranks_a_known_one():
    assert rows("Lines\nref;Code Ligne;name\n1;990;Val\n", ref="code_ligne") == [
        ("990", "Val", None)
    ]


def test_a_field_can_be_left_out_and_a_code_can_serve_as_name():
    assert rows("k,speed\nA,fast\n", ref="k", name="k", speed="") == [("A", "A", None)]


@pytest.mark.parametrize(
    ("chosen", "said"),
    [
        ({}, '"code_ligne", "name". Say which holds it in the option “column”, perhaps ref=code_'),
        ({"ref": "key"}, 'no such column. Its headings are "code_ligne", "name"'),
        ({"colour": "name"}, "The fields are ref, name, speed"),
        ({"ref": "name", "speed": "Name"}, "One heading is given for two fields"),
    ],
)
def test_a_refusal_says_what_there_is_to_choose(chosen, said):
    with pytest.raises(Refused, match=said):
        rows("code_ligne,name\n1,A\n", **chosen)
    with pytest.raises(Refused, match=said):
        from_records([{"code_ligne": 1, "name": "A"}], "f", COLUMNS, chosen=chosen, seen=Headings())


@pytest.mark.parametrize(
    ("heading", "value", "speed"),
    [
        ("speed", "90 mph", 145),
        ("Speed (mph)", "90", 145),
        ("speed_mph", "90 km/h", 90),
        ("Speed in km/h", "89.6", 90),
        ("speed [m/s]", "25", 90),
    ],
)
def test_a_unit_in_the_value_outranks_one_in_the_heading(heading, value, speed):
    assert rows(f"ref,{heading}\nA,{value}\n") == [("A", None, speed)]


def test_a_chosen_heading_gives_its_unit():
    assert rows("ref,LimitMph\nA,90\n", speed="LimitMph") == [("A", None, 145)]


@pytest.mark.parametrize(
    "text",
    [
        *("52°30'36\"N", "N 52° 30.6'", "52N30'36\"", "52 30 36", "52:30:36,0 N", "52.51N"),
        *("52º30′36″", "52d30m36s", "523036N", "52,51° N", "52°30'36''"),
    ],
)
def test_an_angle_is_read_however_it_is_written(text):
    assert values.degrees("NS")(text) == 52.51


@pytest.mark.parametrize("text", ["0°30'W", "-0°30'", "W0.5", "0W30'00\""])
def test_west_is_negative_even_within_the_first_degree(text):
    assert values.degrees("EW")(text) == -0.5


@pytest.mark.parametrize("text", ["52°61'N", "5°06'E", "-52°30'S", "52.5°30'", "N52S", "190", "N"])
def test_a_doubtful_angle_is_refused(text):
    with pytest.raises(ValueError):
        values.degrees("NS")(text)
