"""The tables whose rows go into the journal, and the changes that the centre makes to them.

To seal another table, list it here. The next `migrate` gives it its triggers. Its primary key
must be one integer.
"""

from dataclasses import dataclass
from functools import cache

from django.apps import apps
from django.db.models import Model


@dataclass(frozen=True, slots=True)
class Table:
    """By default a row is inserted, and then never changed or deleted."""

    name: str
    key: str = ""  # the column by which its rows are looked up
    stored: tuple[str, ...] = ()  # times that are never in the past when they are written
    once: tuple[str, ...] = ()  # columns that may be filled in later, but only once
    changing: tuple[str, ...] = ()  # columns that may change at any time
    ahead: str = ""  # a time after which the row may no longer change
    editable: bool = False  # people edit and delete its rows, so the journal only records that
    ignored: tuple[str, ...] = ()  # columns that change all the time, and are not sealed

    @property
    def model(self) -> type[Model]:
        return _models()[self.name]

    @property
    def primary_key(self) -> str:
        return str(self.model._meta.pk.column)


def _period(name: str) -> Table:
    changing = ("until", "open", "ending")
    return Table(name, "msisdn", ("since", "until"), changing=changing, ahead="until")


_CANCELLED = ("cancelled_at", "cancelled_by")
_TABLES = [
    _period("node_registration"),
    _period("node_subscription"),
    Table(
        "node_update",
        "msisdn",
        stored=("queued_at", "sent_at", "settled_at"),
        once=("sent_at",),
        changing=("state", "fault", "attempts", "settled_at"),
        ignored=("due_at",),
    ),
    Table("broadcast_record", "cell_id", ("at",)),
    Table("broadcast_outage", "controller_id", ("ended_at",)),
    Table("broadcast_linkstatus", editable=True, ignored=("renewed_at",)),
    Table("plan_plan", stored=("created_at",)),
    Table(
        "plan_publication",
        stored=("created_at", "effective_at", "cancelled_at"),
        once=_CANCELLED,
        ahead="effective_at",
    ),
    Table("plan_approval", stored=("at",)),
    Table("plan_cell", editable=True),
    Table("plan_controller", editable=True),
    Table("numbering_backdating", stored=("at",)),
    Table("numbering_change", "key", ("at",)),
    Table("numbering_network", editable=True),
    Table("numbering_nationalcode", editable=True),
    Table("numbering_area", editable=True),
    Table("numbering_side", editable=True),
    Table(
        "calls_announcement",
        stored=("announced_at", "starts_at", "cancelled_at", "withdrawn_at"),
        once=(*_CANCELLED, "withdrawn_at", "withdrawn_by"),
    ),
    Table("calls_correction", "message", ("at",)),
    Table("calls_note", "anchor", ("at",)),
    Table(
        "calls_alarm",
        "anchor",
        stored=("raised_at", "cleared_at", "acknowledged_at"),
        once=("acknowledged_at", "acknowledged_by"),
        changing=("cleared_at", "text", "msisdn", "train"),
    ),
    Table("analysis_incident", stored=("opened_at",), changing=("title", "summary", "status")),
    Table("analysis_incidententry", "incident_id", ("at",)),
    Table("confirmations_access", stored=("at",)),
    Table("evidence_positionhold"),
    Table("evidence_archiveload", stored=("at",)),
]
TABLES = {table.name: table for table in _TABLES}


@cache
def _models() -> dict[str, type[Model]]:
    return {model._meta.db_table: model for model in apps.get_models(include_auto_created=True)}
