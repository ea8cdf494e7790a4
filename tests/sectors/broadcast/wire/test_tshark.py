"""Wireshark's dissector reads what osmo-bsc cannot be made to send."""

import subprocess
from dataclasses import replace
from xml.etree import ElementTree

from sectors.broadcast.wire import cbsp, page
from sectors.broadcast.wire.cbsp import CellId, Count, Refusal
from tests.sectors.broadcast.wire.vectors import ASKED, WRITE
from tests.support import need

CASES = [
    (
        replace(WRITE, period=1024, old_serial=0x1F, pages=(page.encode("975000000"),)),
        ["WRITE-REPLACE", "Repetition Period (units of 1.883s): 1024", "0x001f", "0109975000000"],
    ),
    (
        cbsp.Reset(cells=(CellId(7, 9, "310-260"),)),
        ["CGI (0)", "(310)", "(260)", "0x0007", "0x0009"],
    ),
    (cbsp.Reset(cells=(CellId(ci=9),)), ["CI (2)", "0x0009"]),
    (cbsp.Reset(cells=(CellId(7, network="204-21"),)), ["LAI (4)", "(204)", "(21)", "0x0007"]),
    (cbsp.Reset(cells=(CellId(7),)), ["LAC (5)", "0x0007"]),
    (cbsp.ResetFailure(failures=(Refusal(ASKED[0], 3),)), ["RESET FAILURE", "identity-not-valid"]),
    (cbsp.Failure(failures=(Refusal(ASKED[0], 10),)), ["FAILURE (20)", "not-operational"]),
    (cbsp.ErrorIndication(cause=4), ["ERROR INDICATION", "Unrecognised-message"]),
    (
        cbsp.StatusQueryComplete(old_serial=0x10, counts=(Count(ASKED[0], 513, 1),)),
        ["Completed: 513", "Overflown"],
    ),
    *((cbsp.KeepAlive(seconds=s), [f"Period: {s}"]) for s in (12, 30, 35, 120)),
]


def test_tshark_reads_what_we_meant(tmp_path):
    tshark, capture = need("tshark"), tmp_path / "cbsp.pcap"
    dump = "".join(f"0000 {cbsp.encode(message, 'split').hex(' ')}\n" for message, _ in CASES)
    subprocess.run(
        ["text2pcap", "-q", "-T", "40000,48049", "-", capture], input=dump.encode(), check=True
    )
    packets = ElementTree.fromstring(subprocess.check_output([tshark, "-r", capture, "-T", "pdml"]))
    for packet, (_, expected) in zip(packets, CASES, strict=True):
        fields = packet.find("proto[@name='cbsp']").iter()
        shown = "\n".join(field.get("showname") or field.get("show", "") for field in fields)
        assert [words for words in expected if words not in shown] == [], shown
        assert packet.find("proto[@name='_ws.malformed']") is None
