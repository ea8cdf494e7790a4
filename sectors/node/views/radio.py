"""One radio's history."""

from itertools import groupby
from typing import Any

from django.db.models import F, Value
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.views.decorators.http import require_safe

from ac_core.pages import page_of, render_live
from numbering.access import readers
from numbering.naming import load_names
from sectors.node import overview
from sectors.node.models import Exchange, Fix, Registration, Subscription, Update
from sectors.node.views import presentation
from sectors.node.wire import ussd
from sectors.plan import in_force

FIXES_PER_PAGE = 500


def _messages(request: HttpRequest, msisdn: str) -> dict[str, Any]:
    asked = Exchange.objects.filter(msisdn=msisdn).annotate(when=F("at"), ours=Value(False))
    sent = Update.objects.filter(msisdn=msisdn).annotate(when=F("queued_at"), ours=Value(True))
    columns = "id", "when", "ours"
    both = asked.values_list(*columns).union(sent.values_list(*columns), all=True)
    page = page_of(request, both.order_by("-when", "-ours", "-id"))
    exchanges = Exchange.objects.in_bulk([key for key, _, ours in page if not ours])
    updates = Update.objects.in_bulk([key for key, _, ours in page if ours])
    rows: list[dict[str, Any]] = []
    for key, _, ours in page:
        if ours:
            rows.append({"update": updates[key], "words": ussd.explain(updates[key].text)})
        else:
            it = exchanges[key]
            words, answer = ussd.explain(it.text), ussd.explain(it.answer)
            rows.append({"exchange": it, "words": words, "answer": answer})
    return {"page": page, "rows": rows}


def _positions(request: HttpRequest, msisdn: str) -> dict[str, Any]:
    """Returns the radio's positions. Consecutive reports with the same result are shown as one."""
    fixes = Fix.objects.filter(msisdn=msisdn).order_by("-at", "-id")
    page, rows = page_of(request, fixes, FIXES_PER_PAGE), []
    for _, same in groupby(page, lambda f: (f.sectors, f.method, f.track, f.cell_id, f.why)):
        run = list(same)
        first, content = run[-1], in_force.content_of(in_force.plan_at(run[-1].at))
        rows.append(
            {
                "first": first,
                "last": run[0],
                "count": len(run),
                "place": presentation.place_of(first, content),
                "sectors": presentation.listed(first.sectors, content, first.cell_id),
            }
        )
    return {"page": page, "rows": rows}


def _registrations(request: HttpRequest, msisdn: str) -> dict[str, Any]:
    now, names = timezone.now(), load_names()
    columns = "id", "since", "until", "ending", "what"
    numbers = Registration.objects.filter(msisdn=msisdn).annotate(what=F("number"))
    service = Subscription.objects.filter(msisdn=msisdn).annotate(what=Value(""))
    both = numbers.values(*columns).union(service.values(*columns), all=True)
    page = page_of(request, both.order_by("-since", "-what", "-id"))
    rows = [
        {
            **row,
            "name": presentation.name_number(row["what"], names) if row["what"] else "eREC service",
            "current": row["until"] is None or row["until"] > now,
        }
        for row in page
    ]
    return {"page": page, "rows": rows}


_TABS = {"messages": _messages, "positions": _positions, "registrations": _registrations}


@require_safe
@readers
def radio_page(request: HttpRequest, msisdn: str) -> HttpResponse:
    """Shows a radio, even one that the node never heard from, since it may have confirmed calls."""
    show = request.GET.get("show", "")
    if not (show == "confirmations" and request.user.has_perm("accounts.watch")):
        show = show if show in _TABS else "messages"
    context = _TABS[show](request, msisdn) if show in _TABS else {}
    train = presentation.trains(overview.by_msisdn([msisdn]), timezone.now())[0]
    return render_live(request, "node/radio.html", context | {"train": train, "show": show})
