"""The SIP messages between a switch and its dispatchers."""

from acknowledgement_centre.confirmations.hep.arrivals import signalling_arrival
from tests.calls.interpreter.evidence import at

GROUP = "5012345299"
INITIATOR = (
    "P-Asserted-Identity: <sip:+31840000001@switch.example>",
    "User-to-User: 0005063021005505F1;encoding=hex;content=gsmr-uui",
    "Resource-Priority: dsn.flash, q735.0",
)


class Dialogue:
    """Each method gives the stored messages of one step, so many seconds after noon."""

    def __init__(self, dispatcher, call="1", group=GROUP, dialled=False):
        self.call_id, self.dialled = f"{call}-{dispatcher}", dialled
        self.switch = f"<sip:{group}@switch.example;user=gsmr>"
        self.desk = f"<sip:{dispatcher}@desks.example>"

    def sip(self, line, method, *headers, by_caller=True, to_tag="b", sequence=1, via=("i",)):
        caller, called = (self.desk, self.switch) if self.dialled else (self.switch, self.desk)
        caller, called = f"{caller};tag=a", f"{called};tag={to_tag}" if to_tag else called
        lines = [
            line or f"{method} sip:peer@example SIP/2.0",
            *(f"Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK{branch}" for branch in via),
            f"From: {caller if by_caller else called}",
            f"To: {called if by_caller else caller}",
            f"Call-ID: {self.call_id}",
            f"CSeq: {sequence} {method}",
            *headers,
        ]
        return "\r\n".join([*lines, "", ""]).encode()

    def stored(self, seconds, *args, **options):
        ends = ("192.0.2.1", 5060), ("192.0.2.2", 5060)
        return [signalling_arrival(self.sip(*args, **options), at(seconds), *ends)]

    def invite(self, seconds, headers=INITIATOR, **options):
        return self.stored(seconds, "", "INVITE", *headers, to_tag="", **options)

    def respond(self, seconds, status, **options):
        return self.stored(seconds, f"SIP/2.0 {status} Words", "INVITE", **options)

    def ring(self, seconds):
        return self.invite(seconds) + self.respond(seconds + 0.1, 180)

    def ack(self, seconds):
        return self.stored(seconds, "", "ACK", via=["ack"])

    def answer(self, seconds):
        return self.respond(seconds, 200) + self.ack(seconds + 0.1)

    def bye(self, seconds, *headers, by_caller=True, **options):
        options |= {"by_caller": by_caller, "sequence": 2, "via": ["bye"]}
        request = self.stored(seconds, "", "BYE", *headers, **options)
        return request + self.stored(seconds + 0.1, "SIP/2.0 200 OK", "BYE", **options)

    def cancel(self, seconds):
        return self.stored(seconds, "", "CANCEL", to_tag="") + self.respond(seconds + 0.1, 487)

    def whole(self, start, end):
        return self.ring(start) + self.answer(start + 2) + self.bye(end)
