"""SIPp as a second, wholly foreign source of load."""

import csv
import subprocess
import tempfile
from math import gcd
from pathlib import Path

from benchmarks.sip_load import RADIOS_PER_CALL, report
from harness.ports import free_port

_HEAD = """sip:1612@[remote_ip]:[remote_port];user=gsmr SIP/2.0
From: <sip:+[field0]@[local_ip];user=phone>;tag=[call_number]
Call-ID: [call_id]
Max-Forwards: 70"""
_SCENARIO = f"""<?xml version="1.0"?>
<scenario name="confirmation">
<send retrans="500" start_rtd="1"><![CDATA[
INVITE {_HEAD}
Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK-[pid]-[call_number]
To: <sip:1612@[remote_ip]>
CSeq: 1 INVITE
Contact: <sip:switch@[local_ip]:[local_port]>
User-to-User: [field1];encoding=hex;content=gsmr-uui
Content-Length: 0

]]></send>
<recv response="100" optional="true"/>
<recv response="480" rtd="1"><action>
<ereg regexp="^ *000200" search_in="hdr" header="User-to-User:" check_it="true" assign_to="ack"/>
</action></recv>
<send><![CDATA[
ACK {_HEAD}
Via: SIP/2.0/UDP [local_ip]:[local_port];branch=z9hG4bK-[pid]-[call_number]
[last_To:]
CSeq: 1 ACK
Content-Length: 0

]]></send>
<Reference variables="ack"/>
</scenario>"""


def offer(centre: tuple[str, int], total: int, rate: int) -> tuple[int, float, list[float]]:
    """SIPp's own account: how many got an ACK, at what rate, and the seconds that each waited."""
    lines = ["SEQUENTIAL"]
    for number in range(total):
        call, seat = divmod(number, RADIOS_PER_CALL)
        before, after = report(seat == 0, 300, 70000 + call, 10000 + number % 90000)
        lines.append(f"{31850000000 + number};{before}32000000{after}")
    command = ["sipp", "{}:{}".format(*centre), "-sf", "scenario.xml", "-inf", "radios.csv"]
    command += ["-m", str(total), "-r", str(rate), "-l", str(total), "-buff_size", str(2**22)]
    command += [
        "-nostdin",
        "-recv_timeout",
        "30000",
        "-trace_rtt",
        "-rtt_freq",
        str(gcd(total, 500)),
    ]
    command += ["-trace_stat", "-stf", "totals.csv", "-i", "127.0.0.1", "-bind_local"]
    command += ["-p", str(free_port()), "-ci", "127.0.0.1", "-cp", str(free_port())]
    command += ["-mi", "127.0.0.1", "-mp", str(free_port())]
    patience = total / rate + 300
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "scenario.xml").write_text(_SCENARIO)
        (folder / "radios.csv").write_text("\n".join(lines) + "\n")
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=patience)
        if done.returncode > 1:  # 1 says only that some calls failed
            raise RuntimeError(f"SIPp failed: {done.stderr}")
        totals = _rows(folder / "totals.csv")[-1]
        waits = [float(row["response_time_ms"]) for row in _rows(*folder.glob("*_rtt.csv"))]
    acknowledged = int(totals["SuccessfulCall(C)"])
    achieved = float(totals["CallRate(C)"]) * acknowledged / total
    return acknowledged, achieved, [wait / 1000 for wait in waits]


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines(), delimiter=";"))
