from django.contrib.auth.decorators import permission_required
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.http import urlencode
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from acknowledgement_centre.accounts import roles
from acknowledgement_centre.analysis.search import export, paging, results
from acknowledgement_centre.analysis.search.filters import Search
from acknowledgement_centre.evidence import access_log
from tabular.export import FORMATS

PER_PAGE = 50


@require_safe
@never_cache
@permission_required(roles.ANALYSE, raise_exception=True)
def search_page(request: HttpRequest, format: str = "") -> HttpResponseBase:
    """With a format, the same search as a download."""
    if format and format not in FORMATS:
        raise Http404
    filled = {name: str(value) for name, value in request.GET.items() if value}
    if len(filled) < len(request.GET):  # the form sends its empty fields; keep the address short
        return redirect(f"{request.path}?{urlencode(filled)}".removesuffix("?"))
    search, before = Search(request.GET), request.GET.get("before", "")
    if not (place := paging.Place.parse(before)) and before:
        raise Http404
    context = {"form": search.form, "query": search.query, "place": place}
    if not search.is_valid():
        return render(request, "analysis/search.html", context, status=400)
    if format:
        access_log.record(request, "export", f"{search.subject} as {format}")
        return export.download(search.qs, format)
    access_log.record(request, "search", search.subject)
    found = list(paging.after(search.qs, place)[: PER_PAGE + 1])
    context["rows"] = results.in_words(found[:PER_PAGE])
    if len(found) > PER_PAGE:
        context["older"] = str(paging.Place(found[-2].started_at, found[-2].id))
    return render(request, "analysis/search.html", context)
