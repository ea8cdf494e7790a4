import subprocess
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from harness.hlr import dialled
from sectors.node.wire import facility, gsup, ipa, septets
from tests.support import need

INDICATION = "##214*EREC126000000,HXUX,204,021,S,21600,86400#"  # UIC O-3152, 2.6.1
NOTIFICATION = gsup.Message(
    gsup.SS_REQUEST, "204210000000001", 7, gsup.BEGIN, facility.notification(INDICATION)
)


def damaged(octets):
    edits = st.tuples(st.integers(0, len(octets)), st.integers(0, 40), st.binary(max_size=3))
    return edits.map(lambda e: octets[: e[0]] + e[2] + octets[e[0] + e[1] :]) | st.binary()


@given(st.text("0123456789*#,@EREC€[é", max_size=40))
def test_text_survives_packing(text):
    assert septets.unpack(septets.pack(text)) == text


def test_seven_spare_bits_hold_a_carriage_return():
    assert septets.pack("1234567")[-1] >> 1 == 0x0D  # 3GPP TS 23.038, 6.1.2.3.1


@given(st.lists(st.builds(ipa.Frame, st.integers(0, 255), st.just(ipa.GSUP), st.binary())))
def test_frames_may_arrive_an_octet_at_a_time(frames):
    framer, stream = ipa.Framer(), b"".join(map(ipa.encode, frames))
    assert [frame for octet in stream for frame in framer.feed(bytes([octet]))] == frames


@given(damaged(gsup.encode(NOTIFICATION)))
def test_a_damaged_message_is_refused_or_can_be_answered(octets):
    with suppress(gsup.MalformedGsup):
        message = gsup.decode(octets)
        assert gsup.decode(gsup.encode(message)) == message


@given(damaged(NOTIFICATION.component))
def test_a_damaged_component_is_refused_or_can_be_answered(octets):
    with suppress(facility.MalformedComponent):
        invoke = facility.decode_invoke(octets)
        assert facility.result(invoke.id, "01")[4] == invoke.id


def test_a_length_may_have_the_long_form():
    short = dialled("*#214#")
    assert facility.decode_invoke(b"\xa1\x81" + short[1:]) == facility.Invoke(5, 59, "*#214#")


@pytest.mark.parametrize("scheme", [0x11, 0x44, 0x48, 0x60, 0x90, 0xE0, 0xF4])
def test_another_alphabet_is_not_misread(scheme):
    assert facility.decode_invoke(dialled("*#214#", scheme=scheme)).text is None


@pytest.mark.parametrize("scheme", [0x1F, 0x4C, 0x80, 0xC0, 0xF8])
def test_a_reserved_coding_scheme_is_the_default_alphabet(scheme):  # 3GPP TS 23.038, 5
    assert facility.decode_invoke(dialled("*#214#", scheme=scheme)).text == "*#214#"


def test_a_language_before_the_string_is_passed_over():  # 3GPP TS 23.038, 5
    assert facility.decode_invoke(dialled("nl\r*#214#", scheme=0x10)).text == "*#214#"


def test_no_length_needs_a_second_octet():
    assert facility.result(1, "1" * 128)[1] == 127
    with pytest.raises(facility.TooLong):
        facility.notification("1" * 129)


def test_tshark_reads_what_we_meant(tmp_path):
    tshark, capture, text = need("tshark"), tmp_path / "gsup.pcap", "01 @£_é€[Ü§à¡" + "9" * 113
    answer = gsup.Message(gsup.SS_RESULT, "20421000000002", 9, gsup.END, facility.result(5, text))
    frames = [ipa.Frame(ipa.OSMO, ipa.GSUP, gsup.encode(each)) for each in (NOTIFICATION, answer)]
    dump = "".join(f"0000 {ipa.encode(frame).hex(' ')}\n" for frame in frames)
    subprocess.run(
        ["text2pcap", "-q", "-T", "40000,4222", "-", capture], input=dump.encode(), check=True
    )
    fields = ["e212.imsi", "gsup.session_id", "gsup.session_state", "gsm_old.localValue"]
    options = [f"-e{name}" for name in (*fields, "gsm_map.ussd_string", "_ws.malformed")]
    command = [tshark, "-r", capture, "-d", "tcp.port==4222,gsm_ipa", "-T", "fields", *options]
    rows = [row.split("\t") for row in subprocess.check_output(command).decode().splitlines()]
    assert [[row[0], int(row[1], 0), *row[2:]] for row in rows] == [
        ["204210000000001", 7, "1", "61", INDICATION + r"\r", ""],  # it shows the padding
        ["20421000000002", 9, "3", "59", text, ""],
    ]
