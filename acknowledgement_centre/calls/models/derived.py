"""What the interpreter derives from the messages. `rebuild` makes all of it again.

A confirmation and a call take the id of their first message. Ids therefore survive a rebuild, and
an id that late evidence merged away still leads, through that message, to the call that holds it.

One writer keeps these tables consistent, so their references carry no database constraint, which
would double the cost of a row.
"""

from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models.functions import Left, Now, Right

from acknowledgement_centre.calls.correlation.sighting import stays_out
from acknowledgement_centre.confirmations.models import Message

_UNCHECKED: dict[str, Any] = {"on_delete": models.DO_NOTHING, "db_constraint": False}
# The last digits of a train's or an engine's number, whatever code and function surround them.
NUMBER_ENDING = Right(Left("fnr", models.Value(-2)), 5)


class Doubt(models.TextChoices):
    """Why a confirmation's start and end cannot be trusted."""

    POWER_LOST = "power_lost", "The radio lost power, so its timers may have stopped"
    T_DUR_SATURATED = "t_dur_saturated", "The duration counter is at its maximum"
    T_REL_SATURATED = "t_rel_saturated", "The counter since the end of the call is at its maximum"
    ARRIVAL_IN_FUTURE = "arrival_in_future", "The gateway's clock is ahead of the centre's"
    RESENT = "resent", "The same confirmation came earlier, so this may be only a copy of it"


class CallQuerySet(models.QuerySet["Call"]):
    def once_known_as(self, call_id: int) -> "CallQuerySet":
        """The call that has this id, or that took over the call which had it."""
        confirmed = Attempt.objects.filter(message=call_id).values("confirmation__call")
        reported = CallEvent.objects.filter(message=call_id).values("call")
        # A call keeps its id when a correction takes its first message to another call.
        itself = self.model.objects.filter(id=call_id)
        taken_over = (found.filter(~models.Exists(itself)) for found in (confirmed, reported))
        return self.filter(id__in=itself.values("id").union(*taken_over))


class Call(models.Model):
    """One emergency call, as far as the evidence tells. Times not reported are estimates."""

    id = models.BigIntegerField(primary_key=True)
    gc_ref = models.CharField(max_length=8, db_collation="C")
    started_at = models.DateTimeField()
    ended_at = models.DateTimeField()
    times_trusted = models.BooleanField()
    pl_call = models.SmallIntegerField()
    initiator = models.ForeignKey(
        "Confirmation", null=True, related_name="+", db_index=False, **_UNCHECKED
    )
    confirmation_count = models.IntegerField()
    declined_count = models.IntegerField()  # of these, radios that stayed out
    last_received_at = models.DateTimeField()
    # The start, but never after the first message was stored: a gateway whose clock runs ahead
    # must not pin its calls to the top of the board.
    listed_at = models.DateTimeField(db_default=Now())
    # What the switch reported. While a call is `running`, `ended_at` is only the last sign of it.
    start_reported = models.BooleanField(db_default=False)
    end_reported = models.BooleanField(db_default=False)
    running = models.BooleanField(db_default=False)
    # The stretch of time whose calls in this area are worked out together.
    episode_from = models.DateTimeField()
    episode_to = models.DateTimeField()
    legs = models.JSONField(null=True)  # of dispatchers; `dispatcher_legs` reads and writes them

    objects = CallQuerySet.as_manager()

    class Meta:
        indexes = [
            models.Index(fields=["listed_at", "id"], name="call_newest_first"),
            models.Index(fields=["gc_ref", "episode_to"], name="call_by_episode"),
            models.Index(
                fields=["listed_at"], condition=models.Q(running=True), name="call_running"
            ),
        ]


class Confirmation(models.Model):
    """One radio's account of one call. Its fields are those of the attempt that came first."""

    id = models.BigIntegerField(primary_key=True)
    call = models.ForeignKey(Call, related_name="confirmations", **_UNCHECKED)
    msisdn = models.TextField(blank=True, db_collation="C")
    role = models.CharField(max_length=9, choices=[(r, r) for r in ("initiator", "receiver")])
    t_dur = models.IntegerField()  # tenths of a second, as sent
    t_rel = models.BigIntegerField()
    pl_call = models.SmallIntegerField()
    cause = models.SmallIntegerField()
    gc_ref = models.CharField(max_length=8, db_collation="C")
    fnr = models.TextField(blank=True, db_collation="C")
    erec_sect_id = ArrayField(models.SmallIntegerField(), null=True)
    erec_u_meth = models.SmallIntegerField(null=True)
    erec_v_stat = models.SmallIntegerField(null=True)
    erec_join = models.BooleanField(null=True)  # None is not "did not join"
    erec_provisional = models.BooleanField()  # decoded with a layout that nobody has confirmed
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    received_at = models.DateTimeField()
    started_at = models.DateTimeField()  # the earliest estimate of all attempts
    ended_at = models.DateTimeField()
    doubts = ArrayField(models.CharField(max_length=24, choices=Doubt))
    attempt_count = models.IntegerField()
    origin = models.TextField(blank=True, db_default="")  # empty if we received any attempt
    placement_doubtful = models.BooleanField(db_default=False)  # it may be of another call

    class Meta:
        indexes = [
            # The further columns let the interpreter find what a new message repeats.
            models.Index(fields=["msisdn", "t_dur", "ended_at"], name="confirmation_by_radio"),
            models.Index(fields=["started_at"], name="confirmation_by_start"),
            models.Index(NUMBER_ENDING, name="confirmation_by_number"),
            # For the search. Most rows are in none of these, so the interpreter hardly pays.
            models.Index(
                fields=["started_at", "cause"],
                condition=models.Q(cause__gt=0),
                name="confirmation_with_cause",
            ),
            models.Index(
                fields=["started_at"],
                condition=models.Q(erec_join=False),
                name="confirmation_declined",
            ),
            models.Index(
                fields=["started_at"],
                condition=models.Q(origin__gt=""),
                name="confirmation_from_elsewhere",
            ),
        ]

    @property
    def stayed_out(self) -> bool:
        return stays_out(self.role == "initiator", self.t_dur, self.erec_join)


class Attempt(models.Model):
    """Says which confirmation a message is an attempt at."""

    message = models.OneToOneField(Message, primary_key=True, **_UNCHECKED)
    confirmation = models.ForeignKey(Confirmation, related_name="attempts", **_UNCHECKED)


class CallEvent(models.Model):
    """The start or the end of a call, as the switch or the dispatcher system reported it.

    Every other mirrored message of the call has the event `leg`.
    """

    message = models.OneToOneField(Message, primary_key=True, **_UNCHECKED)
    call = models.ForeignKey(Call, related_name="events", **_UNCHECKED)
    event = models.CharField(max_length=5, choices=[(e, e) for e in ("start", "end", "leg")])
    at = models.DateTimeField()
    msisdn = models.TextField(blank=True)  # of who started the call, if the report says
    fnr = models.TextField(blank=True)
    pl_call = models.SmallIntegerField(null=True)
    switch_call_id = models.TextField(blank=True, db_default="")


class Unreadable(models.Model):
    """A stored message that holds no confirmation."""

    message = models.OneToOneField(Message, primary_key=True, **_UNCHECKED)
    reason = models.TextField()


class Event(models.Model):
    """A change that boards must show. Events are numbered without gaps, and commit in order."""

    class Kind(models.TextChoices):
        CALL = "call"  # the call `subject` is new, has changed, or is gone
        REBUILT = "rebuilt"  # any call may have changed

    number = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField(db_default=Now())
    kind = models.CharField(max_length=16, choices=Kind)
    subject = models.BigIntegerField(null=True)
