"""Groups the broadcast faults that need attention. One query, as each board asks every second."""

from dataclasses import dataclass
from datetime import timedelta
from urllib.parse import urlencode

from django.db.models import Count, Q
from django.urls import reverse
from django.utils import timezone

from sectors.broadcast import current_state
from sectors.broadcast.models import State

_MOST_NAMED = 3
_PATIENCE = 3  # minutes; a change is normally confirmed or refused within seconds
_RISK = "Radios there may switch off their sectors, or keep old ones."


@dataclass(frozen=True, slots=True)
class Trouble:
    key: str
    title: str
    detail: str
    url: str


def troubles() -> list[Trouble]:
    lost = Q(shown=State.UNKNOWN) & current_state.CONCERNED
    overdue = timezone.now() - timedelta(minutes=_PATIENCE)
    stuck = Q(shown=State.PENDING, state_since__lt=overdue) & current_state.CONCERNED
    rows = current_state.broadcasts().filter(Q(shown__in=current_state.FAULTY) | lost | stuck)
    groups: dict[str, dict[str, int]] = {}
    counted = rows.values_list("shown", "cell__controller__name").annotate(count=Count("pk"))
    for state, bsc, count in counted:
        groups.setdefault(state, {})[bsc] = count
    order = (State.UNKNOWN, State.FAILED, State.SILENT, State.PENDING)
    return [_trouble(state, groups[state]) for state in order if state in groups]


def _trouble(state: State, by_bsc: dict[str, int]) -> Trouble:
    count, names = sum(by_bsc.values()), sorted(by_bsc)
    cells = "1 cell" if count == 1 else f"{count:,} cells"
    who = ", ".join(names[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        who += f" and {len(names) - _MOST_NAMED:,} more"
    url = f"{reverse('broadcast:cells')}?{urlencode({'state': state.value})}"
    if state == State.UNKNOWN:
        title = f"{who} {'is' if len(names) == 1 else 'are'} out of reach"
        detail = f"With no link or no answer, the sector broadcast of {cells} is unknown."
        url = reverse("broadcast:controllers")
    elif state == State.FAILED:
        title, detail = f"Sector broadcast failed in {cells}", f"On {who}. {_RISK}"
    elif state == State.PENDING:
        title = f"Sector broadcast has been waiting for over {_PATIENCE} minutes in {cells}"
        detail = f"On {who}. {_RISK}"
    else:
        title, detail = f"Sector broadcast is silent in {cells}", f"On {who}. {_RISK}"
    return Trouble(f"broadcast-{state.value}", title, detail, url)
