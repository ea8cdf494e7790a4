import pgtrigger
from django.contrib.postgres.indexes import BrinIndex
from django.db import models
from django.db.models.functions import Now

from ac_core.db.triggers import append_only


class Transport(models.TextChoices):
    SIP_UDP = "sip-udp", "SIP over UDP"
    SIP_TCP = "sip-tcp", "SIP over TCP"
    HTTP = "http", "HTTP"
    FILE = "file", "An imported file"
    HEP_UDP = "hep-udp", "HEP over UDP"
    HEP_TCP = "hep-tcp", "HEP over TCP"


class Kind(models.TextChoices):
    CONFIRMATION = "confirmation"
    CALL_EVENT = "call-event"
    RECORDER = "recorder"  # an entry of a train-borne recorder, which the centre never received
    SIGNALLING = "signalling"  # a HEP packet with SIP between a switch and a dispatcher


class Message(models.Model):
    """Evidence: one thing that a peer delivered, as it came. The database refuses any change."""

    received_at = models.DateTimeField()  # by our clock for SIP; a gateway may state its own
    stored_at = models.DateTimeField(db_default=Now())
    transport = models.CharField(max_length=16, choices=Transport)
    peer = models.TextField()  # an address, or the name of a token
    msisdn = models.TextField(blank=True)
    uui = models.BinaryField(null=True)  # None when fields came decoded, or none could be found
    raw = models.BinaryField()  # the SIP request, or the JSON object
    answer = models.CharField(max_length=6)  # ACK or NACK-2
    fault = models.TextField(blank=True)  # why the answer was NACK-2
    kind = models.CharField(max_length=12, choices=Kind, db_default=Kind.CONFIRMATION.value)
    origin = models.TextField(blank=True, db_default="")  # who received it, if it was not we

    class Meta:
        # For the duplicate checks of imports. Unlike a B-tree, it adds no entry for each message.
        indexes = [BrinIndex(fields=["received_at"], autosummarize=True, name="message_by_arrival")]
        triggers = [
            append_only("evidence_is_immutable"),
            pgtrigger.Trigger(
                name="queue_for_interpreter",
                level=pgtrigger.Statement,
                when=pgtrigger.After,
                operation=pgtrigger.Insert,
                referencing=pgtrigger.Referencing(new="stored"),
                func="INSERT INTO confirmations_pending SELECT id FROM stored; RETURN NULL;",
            ),
        ]


class Pending(models.Model):
    """A message that awaits the interpreter.

    Ids do not commit in order, so "greater than the last one" would skip messages. A trigger adds
    this row in the transaction that stores the message.
    """

    message_id = models.BigIntegerField(primary_key=True)


class Seal(models.Model):
    """A link of the chain: a signed statement about every message in a range of ids."""

    number = models.BigIntegerField(primary_key=True)
    statement = models.TextField()  # exactly as signed
    signature = models.BinaryField()
    salt = models.BinaryField()
    entries = models.BinaryField()  # the id and digest of each message, packed
    through = models.BigIntegerField(db_index=True)  # as in the statement, to find a message's seal
    new_key = models.BooleanField()  # the first seal, or one with another key than the one before

    class Meta:
        triggers = [append_only("seals_are_immutable")]
        indexes = [
            models.Index(fields=["number"], condition=models.Q(new_key=True), name="seal_new_key")
        ]


class Removal(models.Model):
    """An operator archived the messages up to `through`, and took them out of the database."""

    through = models.BigIntegerField(primary_key=True)
    statement = models.TextField()  # exactly as signed
    signature = models.BinaryField()

    class Meta:
        triggers = [append_only("removals_are_immutable")]


class Access(models.Model):
    """Somebody read or exported evidence."""

    at = models.DateTimeField(db_default=Now())
    actor = models.TextField()
    action = models.TextField()
    subject = models.TextField()

    class Meta:
        triggers = [append_only("accesses_are_immutable")]
        indexes = [models.Index(fields=["actor", "at"], name="access_by_actor")]
