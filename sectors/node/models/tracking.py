"""Where radios are, and which sectors they were told.

A list is nine digits, the initiating sector first (UIC O-3152, 2.6.2).
"""

from django.db import models

from sectors.node.models.registry import Transport


class Method(models.TextChoices):
    """What the sectors were resolved from, the best first."""

    TRACK = "track", "Track"
    BALISE = "balise", "Balise"
    COORDINATES = "coordinates", "Coordinates"
    CELL = "cell", "Cell"


class Whereabouts(models.Model):
    """A position, and what it meant in the plan of its time."""

    cell_id = models.BigIntegerField(null=True)  # of the plan; reported, or the likeliest
    lac = models.PositiveIntegerField(null=True)  # as reported
    ci = models.PositiveIntegerField(null=True)
    lat = models.FloatField(null=True)
    lon = models.FloatField(null=True)
    accuracy = models.PositiveIntegerField(null=True)  # metres, as reported
    speed = models.PositiveSmallIntegerField(null=True)  # km/h
    heading = models.PositiveSmallIntegerField(null=True)
    track = models.TextField(blank=True)  # its reference
    balise = models.TextField(blank=True)
    method = models.CharField(max_length=11, choices=Method, blank=True)
    sectors = models.CharField(max_length=9, blank=True)
    why = models.TextField(blank=True)  # when the position was ambiguous, in words

    class Meta:
        abstract = True


class Fix(Whereabouts):
    """A position report. One that names a number has a row for each radio that held the number,
    or a single row with no MSISDN if none did."""

    msisdn = models.CharField(max_length=15, db_collation="C")
    # What the sender named, if it was not the radio. At most one is set.
    train_number = models.TextField(blank=True, default="", db_default="", db_collation="C")
    functional_number = models.TextField(blank=True, default="", db_default="", db_collation="C")
    at = models.DateTimeField()
    received_at = models.DateTimeField()

    class Meta:
        indexes = [
            models.Index(fields=["msisdn", "at"], name="fix_by_radio"),
            models.Index(fields=["cell_id", "at"], name="fix_by_cell"),
        ]


class Radio(Whereabouts):
    """The latest that is known of a radio."""

    msisdn = models.CharField(max_length=15, primary_key=True, db_collation="C")
    transport = models.CharField(max_length=4, choices=Transport, default=Transport.HTTP)
    imsi = models.CharField(max_length=15, blank=True)  # how the HLR reaches it
    international_code = models.CharField(max_length=3, blank=True)  # that it registered under
    located_at = models.DateTimeField(null=True)
    received_at = models.DateTimeField(null=True)  # of that position
    tracked_at = models.DateTimeField(null=True)  # the location system's newest report
    fixed_at = models.DateTimeField(null=True)  # the newest position that was kept as a Fix
    basis = models.CharField(max_length=16, blank=True)  # the plan and settings it was resolved by
    last_update = models.ForeignKey(
        "Update", models.DO_NOTHING, null=True, related_name="+", db_index=False
    )


class Update(models.Model):
    """One update indication, over all its attempts."""

    class State(models.TextChoices):
        QUEUED = "queued", "Waiting to be sent"
        SENT = "sent", "Sent, awaiting the answer"
        CONFIRMED = "confirmed", "Confirmed by the radio"
        UNCONFIRMED = "unconfirmed", "Sent, but not confirmed"
        FAILED = "failed", "Failed"
        SUPERSEDED = "superseded", "Overtaken before it was sent"

    class Reason(models.TextChoices):
        REGISTRATION = "registration", "After registration"
        REQUEST = "request", "On the radio's request"
        MOVED = "moved", "The train's sectors changed"
        PLAN = "plan", "A new plan changed its sectors"
        SETTINGS = "settings", "The network's settings changed"
        REFRESH = "refresh", "Before its sectors ran out"

    msisdn = models.CharField(max_length=15, db_collation="C")
    sectors = models.CharField(max_length=9)
    text = models.TextField()  # the USSD string
    reason = models.CharField(max_length=12, choices=Reason)
    method = models.CharField(max_length=11, choices=Method, blank=True)
    why = models.TextField(blank=True)
    transport = models.CharField(max_length=4, choices=Transport)
    state = models.CharField(max_length=11, choices=State, default=State.QUEUED)
    fault = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    queued_at = models.DateTimeField()
    due_at = models.DateTimeField(null=True)  # of the next attempt or timeout; None once settled
    sent_at = models.DateTimeField(null=True)
    settled_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["msisdn", "queued_at"], name="update_by_radio"),
            models.Index(
                fields=["transport", "due_at"],
                condition=models.Q(due_at__isnull=False),
                name="updates_due",
            ),
        ]
