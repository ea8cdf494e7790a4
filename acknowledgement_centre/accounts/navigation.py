"""The sidebar. An app with a page adds one line to `ENTRIES`; sections keep this order."""

from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from acknowledgement_centre.accounts import roles


class Entry(NamedTuple):
    section: str
    label: str
    url_name: str
    icon: str  # a symbol of templates/components/icons.html
    permission: str

    @property
    def url(self) -> str:
        return reverse(self.url_name)


ENTRIES = [
    Entry("Calls", "Live board", "home", "pulse", roles.WATCH),
    Entry("Calls", "All calls", "calls", "list", roles.WATCH),
    Entry("Calls", "Shift log", "shift-log", "history", roles.WATCH),
    Entry("Calls", "Test calls", "test-calls", "flask", roles.WATCH),
    Entry("Calls", "Unreadable messages", "unreadable", "question", roles.WATCH),
    Entry("Analysis", "Search", "analysis:search", "search", roles.ANALYSE),
    Entry("Analysis", "Incidents", "analysis:incidents", "folder", roles.ANALYSE),
    Entry("Analysis", "Statistics", "analysis:statistics", "chart", roles.ANALYSE),
    Entry("Analysis", "Import and exchange", "analysis:files", "upload", roles.ANALYSE),
    Entry("Analysis", "Evidence", "evidence:chain", "key", roles.ANALYSE),
    Entry("Sectors", "Map", "plan:map", "map", roles.READ_PLAN),
    Entry("Sectors", "Draft", "plan:draft", "check", roles.READ_PLAN),
    Entry("Sectors", "Plans", "plan:plans", "history", roles.READ_PLAN),
    Entry("Sectors", "Trains stopped", "trains:stopped", "chart", roles.READ_PLAN),
    Entry("Sectors", "Broadcast", "broadcast:rollout", "broadcast", roles.READ_PLAN),
    Entry("Sectors", "Trains", "node:trains", "train", roles.READ_PLAN),
    Entry("Numbering", "Group call areas", "numbering:areas", "area", roles.READ_PLAN),
    Entry("Numbering", "Control areas", "control-areas", "frame", roles.READ_PLAN),
    Entry("Numbering", "Networks", "numbering:networks", "network", roles.READ_PLAN),
    Entry("Numbering", "Exchange", "numbering:areas-exchange", "exchange", roles.READ_PLAN),
    Entry("Numbering", "Look up a number", "numbering:lookup", "search", roles.READ_PLAN),
    Entry("Numbering", "International areas", "numbering:amnis", "globe", roles.READ_PLAN),
    Entry("Numbering", "Border crossings", "numbering:crossings", "crossing", roles.READ_PLAN),
    Entry("Numbering", "Plan check", "numbering:plan-check", "check", roles.READ_PLAN),
    Entry("Numbering", "Codes", "numbering:codes", "code", roles.READ_PLAN),
    Entry("Numbering", "Change log", "numbering:changes", "history", roles.READ_PLAN),
    Entry("Centre", "Status", "status", "info", roles.READ_PLAN),
    Entry("Centre", "Users and tokens", "access-users", "staff", roles.ADMINISTER),
]


def entries_for(user: Any) -> list[Entry]:
    return [entry for entry in ENTRIES if user.has_perm(entry.permission)]


def context(request: HttpRequest) -> dict[str, Any]:
    """What the layout needs. The current entry is the one whose address is the longest prefix."""
    entries = entries_for(request.user) if hasattr(request, "user") else []
    sections: dict[str, list[Entry]] = {}
    for entry in entries:
        sections.setdefault(entry.section, []).append(entry)
    above = {
        url: entry
        for entry in entries
        if request.path == (url := entry.url) or (url != "/" and request.path.startswith(url))
    }
    return {
        "navigation": list(sections.items()),
        "current_entry": above.get(max(above, key=len, default="")),
        "simulated": settings.AC_DEMO,
        "csrf_cookie": settings.CSRF_COOKIE_NAME,
    }
