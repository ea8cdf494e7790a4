"""tshark reads user-to-user content by ETSI TS 102 610, and is our oracle for byte order."""

import random
import struct
import subprocess
from xml.etree import ElementTree

from acknowledgement_centre.confirmations.wire.position import Position
from acknowledgement_centre.confirmations.wire.uui import Answer, Report, encode
from tests.support import need

SETUP = bytes.fromhex("03055e038161217e")
RELEASE_COMPLETE = bytes.fromhex("832a080280907e")
AS_DTAP = 'uat:user_dlts:"User 0 (DLT=147)","gsm_a_dtap","0","","0",""'


def dissect(folder, carrier, contents):
    capture = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 147)
    for content in contents:
        frame = carrier + bytes([len(content)]) + content
        capture += struct.pack("<IIII", 0, 0, len(frame), len(frame)) + frame
    (folder / "dtap.pcap").write_bytes(capture)
    command = [need("tshark"), "-n", "-r", folder / "dtap.pcap", "-o", AS_DTAP, "-T", "pdml"]
    packets = ElementTree.fromstring(
        subprocess.run(command, capture_output=True, check=True).stdout
    )
    found = [{} for _ in packets]
    for fields, packet in zip(found, packets, strict=True):
        for field in packet.iter("field"):
            fields.setdefault(field.get("name").removeprefix("gsm-r-uus1."), field.get("show"))
    return found


def test_tshark_reads_the_reports_and_positions_that_we_write(tmp_path):
    pick = random.Random(1).randrange
    reports, expected = [], []
    for _ in range(200):
        lat, lon = (pick(1, 90), pick(60), pick(6000)), (pick(1, 180), pick(60), pick(6000))
        north, west = pick(2), pick(2)
        position = Position(
            (lat[0] + lat[1] / 60 + lat[2] / 360_000) * (1 if north else -1),
            (lon[0] + lon[1] / 60 + lon[2] / 360_000) * (-1 if west else 1),
            *(pick(-100, 5000), pick(51) * 10, pick(36) * 10, pick(2047), pick(16383), pick(4)),
        )
        numbers = str(pick(10 ** pick(1, 9))), "0" + str(pick(10 ** pick(1, 15)))
        times = pick(2**24), pick(2**32)
        report = Report(bool(pick(2)), *times, pick(6), pick(256), *numbers, position=position)
        reports.append(report)
        expected.append(
            {
                "elem_tag": 3 if report.initiator else 2,
                "chpc.t_dur": report.t_dur,
                "chpc.t_rel": report.t_rel,
                "chpc.pl_call": report.pl_call,
                "chpc.cause": f"0x{report.cause:02x}",
                "chpc.gref": report.gc_ref,
                "pfn.digits": report.fnr,
                **dict(zip(["elda.lat.deg", "elda.lat.min", "elda.lat.sec"], lat, strict=True)),
                **dict(zip(["elda.long.deg", "elda.long.min", "elda_long.sec"], lon, strict=True)),
                "elda.lat.hem": north,
                "elda_long.hem": west,
                "elda.height": position.height,
                "elda.speed": position.speed,
                "elda.heading": position.heading,
                "elda.e_time": position.elapsed,
                "elda.distance": position.distance,
                "elda.scale": position.scale,
            }
        )
    for wanted, seen in zip(expected, dissect(tmp_path, SETUP, map(encode, reports)), strict=True):
        flags = {"True": "1", "False": "0"}  # as tshark 4.2 and later show them
        seen["chpc.gref"] = seen["chpc.gref"].rstrip("?")  # how it shows the filler F
        shown = {name: flags.get(seen[name], seen[name]) for name in wanted}
        assert shown == {name: str(value) for name, value in wanted.items()}


def test_tshark_reads_our_three_answers(tmp_path):
    seen = dissect(tmp_path, RELEASE_COMPLETE, [answer.uui for answer in Answer])
    assert [int(fields["chpc.ack_cause"], 0) for fields in seen] == [0x00, 0x01, 0x80]
