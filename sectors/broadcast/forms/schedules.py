"""The form of a schedule. Every time in it is read in the schedule's own zone."""

import re
from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils import timezone

from ac_core.pages import version_field
from sectors.broadcast.models.schedules import MAX_PERIOD, WEEKDAYS, Schedule
from sectors.broadcast.scheduling import cell_choice, validation
from sectors.plan.labels import CellLabels
from sectors.plan.models import Bsc


def _same(names: Any) -> list[tuple[Any, Any]]:
    return [(name, name) for name in names]


def zone_field(**options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(choices=lambda: _same(validation.zone_names()), **options)


def wall_field(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.TextInput({"type": "datetime-local"})
    return forms.CharField(label=label, required=False, widget=widget, help_text=help_text)


def to_wall(moment: datetime | None, zone: str) -> str:
    return f"{moment.astimezone(ZoneInfo(zone)):%Y-%m-%dT%H:%M}" if moment else ""


def from_wall(text: str, zone: str, field: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise ValidationError({field: "Give a date and a time, as in 2030-03-31 14:02."}) from None
    moment = moment.replace(tzinfo=moment.tzinfo or ZoneInfo(zone))
    if not validation.in_range(moment):
        raise ValidationError({field: validation.OUT_OF_RANGE})
    first, second = (moment.replace(fold=fold).astimezone(UTC) for fold in (0, 1))
    if first > second:
        raise ValidationError({field: f"The clocks skip this time in {zone}. Choose another."})
    if first < second:
        advice = f"It is {first:%H:%M} or {second:%H:%M} UTC: choose UTC, or another time."
        raise ValidationError({field: f"This time comes twice in {zone}. {advice}"})
    return first


def _ticks(choices: Any = (), **options: Any) -> forms.MultipleChoiceField:
    widget = forms.CheckboxSelectMultiple({"class": "ticks"})
    return forms.MultipleChoiceField(choices=choices, required=False, widget=widget, **options)


def _clock(label: str) -> forms.CharField:
    return forms.CharField(label=label, required=False, widget=forms.TextInput({"type": "time"}))


class ScheduleForm(forms.Form):
    name = forms.CharField(max_length=120)
    kind = forms.ChoiceField(choices=Schedule.Kind.choices)
    sends = forms.ChoiceField(choices=Schedule.Sends.choices[1:], required=False)
    identities = _ticks(_same(range(1, 10)), help_text="They replace the plan’s identities.")
    period = forms.IntegerField(
        label="Repetition period",
        min_value=1,
        max_value=MAX_PERIOD,
        help_text="1 to 1024, in units of 1.883 s. The default, 5, is every 9.415 s.",
    )
    all_cells = forms.BooleanField(label="All our cells in the plan in force", required=False)
    cells = forms.CharField(
        label="Cells by label",
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text="LAC-CI, such as 1-11171, with spaces or commas between them.",
    )
    sectors = _ticks(label="Add the cells of sectors")
    controllers = _ticks(label="Add the cells of BSCs")
    time_zone = zone_field(help_text="Of every time on this page.")
    starts_at = wall_field("Start", "Leave it empty to start now.")
    ends_at = wall_field("End", "An override must end.")
    between = forms.ChoiceField(
        label="Between windows",
        choices=Schedule.Between.choices,
        required=False,
        help_text="In silence radios cannot validate their sectors, and may miss emergency calls.",
    )

    def __init__(self, data: QueryDict | None, row: Schedule) -> None:
        super().__init__(data, initial=_initial(row))
        self.row = row
        fields: dict[str, Any] = self.fields
        fields["sectors"].choices = _same(cell_choice.sector_names())
        fields["controllers"].choices = _same(Bsc.objects.values_list("name", flat=True))
        for n in range(validation.MAX_WINDOWS):
            fields[f"days{n}"] = _ticks([(day, day.title()) for day in WEEKDAYS], label="Opens on")
            fields[f"start{n}"], fields[f"end{n}"] = _clock("From"), _clock("Until")
        if row.pk:
            fields["version"] = version_field(row.version)

    @property
    def window_rows(self) -> list[tuple[bool, list[forms.BoundField]]]:
        """Returns each time window's fields, and whether the page shows them from the start."""
        parts = ("days", "start", "end")
        rows = [[self[f"{part}{n}"] for part in parts] for n in range(validation.MAX_WINDOWS)]
        return [(n == 0 or any(f.value() for f in row), row) for n, row in enumerate(rows)]

    def fill(self) -> None:
        """Puts a valid form into its row. What the page hides for this kind is left out."""
        row, data = self.row, self.cleaned_data
        for name in ("name", "kind", "period", "all_cells", "time_zone"):
            setattr(row, name, data[name])
        row.sends = (row.is_override and data["sends"]) or Schedule.Sends.PLAN
        row.between = (not row.is_override and data["between"]) or Schedule.Between.PLAN
        other = row.sends == Schedule.Sends.IDENTITIES
        row.identities = [int(digit) for digit in data["identities"] if other]
        labels = re.findall(r"[^\s,;]+", data["cells"])
        chosen = (labels, data["sectors"], data["controllers"])
        row.cells = [] if row.all_cells else cell_choice.choose(*chosen)
        row.starts_at = self._moment("starts_at") or timezone.now()
        row.ends_at = self._moment("ends_at")
        windows = [
            {part: data[f"{part}{n}"] for part in ("days", "start", "end")}
            for n in range(validation.MAX_WINDOWS)
        ]
        row.windows = [window for window in windows if any(window.values())]

    def _moment(self, name: str) -> datetime | None:
        text, zone = self.cleaned_data[name], self.cleaned_data["time_zone"]
        if text and (text, zone) == (self.initial[name], self.initial["time_zone"]):
            stored: datetime = getattr(self.row, name)  # with its seconds, and its side of a change
            return stored
        return from_wall(text, zone, name) if text else None


def _initial(row: Schedule) -> dict[str, Any]:
    plain = ("name", "kind", "sends", "identities", "period", "all_cells", "time_zone", "between")
    values = {name: getattr(row, name) for name in plain}
    labels = CellLabels().of
    values["cells"] = " ".join(cell_choice.in_order(labels[c] for c in row.cells if c in labels))
    values["starts_at"] = to_wall(row.starts_at if row.pk else None, row.time_zone)
    values["ends_at"] = to_wall(row.ends_at, row.time_zone)
    for n, window in enumerate(row.windows):
        values |= {f"{part}{n}": value for part, value in window.items()}
    return values
