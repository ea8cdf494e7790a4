import pytest
from hypothesis import given
from hypothesis import settings as limits
from hypothesis import strategies as st

from sectors.node.wire import ussd as u

CELL = u.Location(0x0001, 0x2BA3)
EXAMPLES = {  # UIC O-3152, 2.5.2 to 2.7, and SRS 11.3.7
    "**214*03120055501***EREC0001,2BA3,,,,,,,#": u.Register("03120055501", CELL),
    "**214*0336000005001***EREC0001,2BA3,,,,,,,#": u.Register(u.dummy_shunting("033"), CELL),
    "##214*03220055501***BULK02 0203 EREC#": u.Deregister("03220055501", True, ("02", "03")),
    "##214*04920000001***EREC#": u.Deregister(u.dummy_train("049"), True),
    "**214*03220000001***EREC0001,2BA3,,,,,,,#": u.UpdateRequest("03220000001", CELL),
    "##214*EREC126000000,HXUX,204,021,S,21600,86400#": u.Indication(
        u.SectorList((1, 2, 6)), u.Settings("204", "021", by_hand=True)
    ),
    "01 EREC204,021,XXUX,S,21600,86400": u.Response(
        u.OutcomeCode.REGISTERED, u.Settings("204", "021")
    ),
    "**214*03120055501***#": u.Register("03120055501"),
    "##214*03120055501***#": u.Deregister("03120055501"),
    "*#214*03120055501***#": u.Interrogate("03120055501"),
    "##214*03120055501*88*31840001*#": u.ForceDeregister("03120055501", "31840001"),
}


@pytest.mark.parametrize("text", EXAMPLES)
def test_the_specifications_examples_are_read_and_written(text):
    assert u.parse(text) == EXAMPLES[text]
    assert u.format(EXAMPLES[text]) == text
    assert not u.explain(text).startswith("Unreadable")


@pytest.mark.parametrize(
    ("digits", "identities"), [("126000000", (1, 2, 6)), ("120600000", (1, 2)), ("0" * 9, ())]
)
def test_digits_after_a_zero_name_no_sector(digits, identities):
    assert u.SectorList.parse(digits).identities == identities


def test_location_fields_are_coded_as_in_table_1():
    angle = 17 + 33 / 60 + 8.09 / 3600
    text = "00FF,2BA3,17330809N,017330809W,-100,500,350,2047,00001234"
    assert str(u.Location(255, 11171, angle, -angle, -100, 500, 350, 2047, 1234)) == text
    read = u.Location.parse(text)
    assert (read.lat, read.lon) == pytest.approx((angle, -angle), abs=1e-9)


@pytest.mark.parametrize(
    ("variant", "usual"),
    [
        ("##214*03220055501***BULK2 0203 EREC#", "##214*03220055501***BULK02 0203 EREC#"),
        ("##214*03220055501***BULK0 EREC#", "##214*03220055501***BULK00  EREC#"),
        ("01EREC204,021,XXUX,N,60,", "01 EREC204,021,XXUX,N,00060,00000"),
        ("01 EREC204,021,XXUX,N,Null,1\r", "01 EREC204,021,XXUX,N,00000,00001"),
    ],
)
def test_both_readings_of_an_unclear_clause_are_accepted(variant, usual):
    assert u.format(u.parse(variant)) == usual


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("**215*03120055501***#", "The start"),
        ("**214*03120055501***", "end with #"),
        ("**214*03120055501**#", "4 fields"),
        ("**214*03120055501*88*1*#", "second and third"),
        ("**214*0312005***#", "no functional number"),
        ("**214*03171234501***#", "not a train"),
        ("**214*0312005550１***#", "Character 17"),
        ("**214*03120055501***EREC#", "9 fields"),
        ("**214*03120055501***EREC001,2BA3,,,,,,,#", "The LAC"),
        ("**214*03120055501***EREC0001,2BA3,17600000N,,,,,,#", "latitude"),
        ("**214*03120055501***EREC0001,2BA3,,180000000E,,,,,#", "longitude"),
        ("**214*03120055501***EREC0001,2BA3,,,,501,,,#", "speed"),
        ("**214*03120055501***BULK03 0203#", "announces 3"),
        ("**214*03120000002***BULK01 01#", "dummy"),
        ("##214*03120055501***EREC0001#", "deregistration"),
        ("*" * 183, "at most 182"),
    ],
)
def test_a_malformed_string_is_refused_with_its_fault(text, fault):
    with pytest.raises(u.Malformed, match=fault):
        u.parse(text)


def test_words_tell_a_border_from_the_end_of_a_journey():
    assert "keeps its train number" in u.explain("##214*04920000001***EREC#")
    assert "Deregisters train 555" in u.explain("##214*04920055501***EREC#")


def maybe(low, high):
    return st.none() | st.integers(low, high)


def angles(limit):
    return maybe(1 - limit * 360_000, limit * 360_000 - 1).map(lambda n: n and n / 360_000)


def digits(count):
    return st.text("0123456789", min_size=count, max_size=count)


word, flag, timer = st.integers(0, 0xFFFF), st.booleans(), maybe(1, 99999)
measures = maybe(-100, 4500), maybe(0, 500), maybe(0, 350), maybe(0, 2047), maybe(0, 10**7)
places = st.builds(u.Location, word, word, angles(90), angles(180), *measures)
numbers = st.builds("{}2{:05}{}".format, digits(3), st.integers(1, 10**8 - 1), digits(2))
bulks = st.none() | st.lists(digits(2), max_size=12).map(tuple)
settings = st.builds(u.Settings, digits(3), digits(3), flag, flag, flag, flag, timer, timer)
sectors = st.lists(st.integers(1, 9), max_size=9).map(tuple).map(u.SectorList)


@given(
    st.builds(u.Register, numbers, st.none() | places, bulks)
    | st.builds(u.UpdateRequest, digits(3).map(u.dummy_train), places)
    | st.builds(u.Deregister, numbers, flag, bulks)
    | st.builds(u.ForceDeregister, numbers, digits(11))
    | st.builds(u.Indication, sectors, settings)
    | st.builds(u.Response, st.sampled_from(u.OutcomeCode), st.none() | settings)
)
def test_every_message_survives_a_round_trip(message):
    assert u.parse(u.format(message)) == message


@limits(max_examples=400)
@given(
    st.sampled_from(list(EXAMPLES)),
    st.integers(0, 50),
    st.integers(0, 3),
    st.text("0123456789*#, -+ERCBULKNS", max_size=4) | st.text(max_size=4),
)
def test_a_damaged_string_is_read_consistently_or_refused(example, at, cut, added):
    text = example[:at] + added + example[at + cut :]
    try:
        message = u.parse(text)
    except u.Malformed as error:
        assert str(error) in u.explain(text)
    else:
        assert u.parse(u.format(message)) == message
        assert u.explain(text)


@pytest.mark.parametrize(
    "plain",
    [f"{op}214*03120055501***#" for op in ("**", "##", "*#")] + ["##214*03120055501*88*1*#"],
)
def test_any_request_may_end_with_the_operators_field(plain):
    for field in ("OP1234", "x" * 30):  # 3GPP TS 23.094, B.2
        assert u.parse(f"{plain[:-1]}{field}#") == u.parse(plain)
    for field in ("x" * 31, "erec0001,2BA3,,,,,,,", "OP1 EREC0001,2BA3,,,,,,,"):
        with pytest.raises(u.Malformed):
            u.parse(f"{plain[:-1]}{field}#")
