"""tshark is the oracle for ISUP, both alone and inside SIP."""

import random
import struct
import subprocess
from contextlib import suppress

import pytest

from acknowledgement_centre.confirmations.wire import isup
from acknowledgement_centre.confirmations.wire.sip.endpoint import Endpoint
from acknowledgement_centre.confirmations.wire.sip.responses import Flow
from acknowledgement_centre.confirmations.wire.uui import Answer
from tests.confirmations.wire.samples import RECEIVER, iam, isup_number, mutations, request, sip_i
from tests.support import need

FLOW = Flow("192.0.2.7", 5060, False, "192.0.2.1:5060")
FIELDS = ("message_type", "calling", "called", "cause_indicator", "user_to_user_info")


def dissect(folder, messages):
    capture = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 147)
    for message in messages:
        capture += struct.pack("<IIII", 0, 0, len(message), len(message)) + message
    (folder / "sip.pcap").write_bytes(capture)
    command = [need("tshark"), "-n", "-r", folder / "sip.pcap", "-T", "fields"]
    command += ["-o", 'uat:user_dlts:"User 0 (DLT=147)","sip","0","","0",""']
    command += [f"-eisup.{name}" for name in FIELDS] + ["-e_ws.malformed"]
    output = subprocess.run(command, capture_output=True, check=True, text=True).stdout
    return [line.split("\t") for line in output.splitlines()]


def answers(status, verdict):
    endpoint = Endpoint(status)
    transaction, _ = endpoint.receive(sip_i(iam(), call="a"), FLOW, 0)
    endpoint.transactions.finish(transaction, verdict, 0)
    endpoint.receive(request("ACK", call="a"), FLOW, 0)
    return [data for _, _, data in endpoint.transactions.outbox]


def test_tshark_reads_what_we_read_and_what_we_answer(tmp_path):
    chance, messages, expected = random.Random(1), [], []
    for _ in range(50):
        calling, uui = str(chance.randrange(10 ** chance.randint(1, 15))), RECEIVER
        other = [(0x31, chance.randbytes(2))] * chance.randrange(3)  # propagation delay
        octets = iam(uui, calling, chance.choice([3, 4]), other)
        ours = isup.decode(octets)
        messages.append(sip_i(octets, alone=chance.random() < 0.5))
        expected.append(["1", ours.calling.digits, ours.called.digits, "", ours.uui.hex(), ""])
    for verdict in Answer:
        messages += answers(480, verdict) + answers(200, verdict)
        release = ["12", "", "", "16", verdict.uui.hex(), ""]
        expected += [release, ["7", "", "", "", verdict.uui.hex(), ""], release]
    assert dissect(tmp_path, messages) == expected


def test_our_own_answers_are_read_back():
    assert isup.decode(isup.release(b"\0\2\0")) == isup.Message(isup.Type.REL, b"\0\2\0", cause=16)
    assert isup.decode(isup.connect(b"\0\2\1")) == isup.Message(isup.Type.CON, b"\0\2\1")


def test_only_the_additional_calling_number_is_taken_from_the_generic_numbers():
    generic = [
        (0xC0, isup_number(digits, 3, kind)) for digits, kind in [("1", b"\1"), ("2", b"\6")]
    ]
    assert isup.decode(iam(more=generic)).additional_calling == isup.Number("2", isup.NATIONAL)


@pytest.mark.parametrize(
    ("data", "fault"),
    [
        (b"", "type"),
        (iam()[:7], "before its pointers"),
        (iam()[:-3], "past the end"),
        (iam(more=[(0x31, b"")] * isup.MAX_PARAMETERS), "more than 64"),
        (iam() + bytes(isup.MAX_SIZE), "the limit is"),
    ],
    ids=["empty", "short", "cut", "parameters", "size"],
)
def test_a_broken_or_excessive_message_is_refused_with_its_fault(data, fault):
    with pytest.raises(isup.NotIsup, match=fault):
        isup.decode(data)


def test_no_bytes_raise_anything_else():
    for data in mutations([iam(), isup.release(b"\0\2\0"), isup.connect(b"\0")], 5000, seed=1):
        with suppress(isup.NotIsup):
            isup.decode(data)
