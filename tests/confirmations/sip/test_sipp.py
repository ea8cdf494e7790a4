"""SIPp plays the switch."""

import subprocess

import pytest

from acknowledgement_centre.confirmations.models import Message
from tests.confirmations.sip.peers import listening_for_several_tests
from tests.confirmations.wire.samples import ACK, INITIATOR, RECEIVER, uui_value
from tests.support import free_port, need

DIALOG = """From: <sip:+31840000001@[local_ip];user=phone>;tag=[call_number]
Call-ID: [call_id]
Max-Forwards: 70"""
VERDICT = f"""<action><ereg regexp="^ *{uui_value(ACK)}" search_in="hdr" header="User-to-User:"
    check_it="true" assign_to="verdict"/></action>"""
HANG_UP = f"""<recv request="BYE">{VERDICT}</recv>
<send><![CDATA[
SIP/2.0 200 OK
[last_Via:]
[last_From:]
[last_To:]
[last_Call-ID:]
[last_CSeq:]
Content-Length: 0

]]></send>"""


def scenario(status):
    return f"""<?xml version="1.0"?>
<scenario name="confirmation">
<send retrans="500"><![CDATA[
INVITE sip:1612@[remote_ip]:[remote_port];user=gsmr SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
{DIALOG}
To: <sip:1612@[remote_ip]>
CSeq: 1 INVITE
Contact: <sip:switch@[local_ip]:[local_port]>
Resource-Priority: q735.4
Require: 100rel
User-to-User: {uui_value("[field0]")}
Content-Length: 0

]]></send>
<recv response="100" optional="true"/>
<recv response="{status}">{VERDICT}</recv>
<send><![CDATA[
ACK sip:1612@[remote_ip]:[remote_port];user=gsmr SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch{"" if status == 200 else "-3"}]
{DIALOG}
[last_To:]
CSeq: 1 ACK
Content-Length: 0

]]></send>
{HANG_UP if status == 200 else ""}
<Reference variables="verdict"/>
</scenario>"""


@pytest.fixture(scope="module", params=[480, 200])
def answering(request, django_db_setup):
    with listening_for_several_tests(AC_SIP_STATUS=str(request.param)) as listener:
        yield request.param, listener


@pytest.mark.parametrize("transport", ["u1", "t1"])
def test_sipp_sends_both_vectors_and_gets_the_ack(answering, transport, tmp_path, transactional_db):
    status, listener = answering
    (tmp_path / "scenario.xml").write_text(scenario(status))
    (tmp_path / "vectors.csv").write_text(f"SEQUENTIAL\n{INITIATOR}\n{RECEIVER}\n")
    command = [need("sipp"), "{}:{}".format(*listener.address), "-t", transport, "-m", "2"]
    command += ["-sf", "scenario.xml", "-inf", "vectors.csv", "-nostdin", "-recv_timeout", "30000"]
    command += ["-i", "127.0.0.1", "-p", str(free_port()), "-bind_local"]
    command += ["-ci", "127.0.0.1", "-cp", str(free_port()), "-mi", "127.0.0.1"]
    command += ["-mp", str(free_port())]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=90)
    assert done.returncode == 0, done.stderr + done.stdout
    stored = [bytes(uui).hex().upper() for uui in Message.objects.values_list("uui", flat=True)]
    assert sorted(stored) == [RECEIVER, INITIATOR]
