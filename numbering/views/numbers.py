"""The lookup box, and the code tables with their national part."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from numbering import naming
from numbering.access import planners, readers
from numbering.forms.networks import NationalCodeForm
from numbering.models import NationalCode
from numbering.views import tracked
from numbering.wire.codes import PRIORITIES, TABLES, CodeKind

_EXAMPLES = {
    "031 2 00555 01": "A train, with its international code",
    "3 91862345 01": "An engine",
    "6 12345 5007": "A shunting team’s leader",
    "91234 299": "A group call reference",
    "1200": "A short code",
    "900 049 7 12345 01": "A controller abroad, as it is dialled",
}


@require_safe
@readers
def lookup(request: HttpRequest) -> HttpResponse:
    typed = request.GET.get("number", "").strip()
    context: dict[str, object] = {"typed": typed, "examples": _EXAMPLES.items()}
    found = naming.look_up(typed) if typed else None
    if found and (digits := found.explanation.digits) and found.explanation.position:
        at = found.explanation.position - 1 + digits.startswith("+")
        context["marked"] = digits[:at], digits[at:]
    return render(request, "numbering/numbers/lookup.html", {**context, "lookup": found})


@require_safe
@readers
def codes(request: HttpRequest) -> HttpResponse:
    asked = request.GET.get("kind", "")
    kind = CodeKind(asked) if asked in TABLES else CodeKind.FUNCTION
    standard = TABLES[kind].named
    if kind == CodeKind.SHORT:
        standard = {
            code[:2] + "XX" if "1200" <= code <= "1599" else code: name
            for code, name in standard.items()
            if not "1200" <= code <= "1599" or code.endswith("00")
        }
    context = {
        "kind": kind,
        "table": TABLES[kind],
        "tabs": TABLES.items(),
        "national": NationalCode.objects.filter(kind=kind),
        "standard": sorted(standard.items()),
        "priorities": PRIORITIES.items() if kind == CodeKind.GROUP else (),
    }
    return render(request, "numbering/numbers/codes.html", context)


@planners
def add_code(request: HttpRequest) -> HttpResponse:
    asked = request.GET.get("kind", "")
    row = NationalCode(kind=asked if asked in TABLES else CodeKind.FUNCTION)
    return tracked.edit(
        request, row, NationalCodeForm, title="Name a national code", back=_tab(row), done=_tab
    )


@planners
def edit_code(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(NationalCode, pk=pk)
    delete_url = reverse("numbering:delete_code", args=[pk])
    return tracked.edit(
        request,
        row,
        NationalCodeForm,
        title=str(row),
        back=_tab(row),
        done=_tab,
        delete_url=delete_url,
    )


@planners
def delete_code(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(NationalCode, pk=pk)
    return tracked.delete(request, row, back=_tab(row))


def _tab(row: NationalCode) -> str:
    return reverse("numbering:codes", query={"kind": row.kind})
