"""The page of an import: choose a file, read the preview, confirm."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone

from tabular import export
from tabular.importing import column_choice
from tabular.importing.importer import Importer, Options, Source, run
from tabular.importing.models import Upload

_SHOWN = 200  # of each kind


def import_page(
    request: HttpRequest, importer: Importer, done: str, undo: Any = None
) -> HttpResponseBase:
    """The caller checks the permission. `done` is the address of what was imported.

    `undo` has the `actor`, `at` and `url` of an import that can be undone.
    """
    context: dict[str, Any] = {"importer": importer, "done": done, "undo": undo}
    if request.GET.get("template") in ("xlsx", "csv"):
        return export.template(importer.columns, request.GET["template"], importer.name)
    if "upload" in request.GET:
        if upload := _waiting(request, importer):
            return _preview(request, importer, upload, context)
        messages.warning(request, "That upload was imported already, or has expired.")
        return redirect(request.path)
    if request.method == "POST":
        if file := request.FILES.get("file"):
            upload = Upload.keep(request.user, importer.name, file.name or "", file.read())
            return redirect(f"{request.path}?upload={upload.id}")
        context["error"] = "Choose a file first."
    return render(request, "tabular/choose.html", context)


def _waiting(request: HttpRequest, importer: Importer) -> Upload | None:
    try:
        key = UUID(request.GET["upload"])
    except ValueError:
        return None
    own = Upload.objects.filter(owner=request.user.pk or 0, importer=importer.name)
    return own.filter(id=key, expires_at__gt=timezone.now()).first()


def _preview(
    request: HttpRequest, importer: Importer, upload: Upload, context: dict[str, Any]
) -> HttpResponseBase:
    # The options are in the address, so a confirmation carries those that were previewed.
    options = importer.options(request.GET, Source(upload.filename, bytes(upload.data)))
    outcome = run(
        importer,
        options,
        request.user.get_username(),
        dry_run=request.method != "POST",
        fingerprint=request.POST.get("fingerprint", ""),
    )
    if outcome.applied:
        upload.delete()
        messages.success(request, " ".join([outcome.summary, *outcome.remarks]))
        return redirect(context["done"])
    preview = outcome.preview
    kinds = {"To change": preview.changed, "To add": preview.added, "Unchanged": preview.unchanged}
    kinds = {"To delete": preview.removed} | kinds
    unreadable = any(problem.column is None for problem in preview.refused)
    chosen = column_choice.by_field(
        getattr(options, "cleaned_data", {}).get("column", {}), importer.columns
    )
    choices = column_choice.choices(importer.columns, options.source.headings, chosen)
    if choices:
        del options.fields["column"]  # the lists of headings take the place of its hidden inputs
    suggested = column_choice.with_suggestions(request.GET, choices)
    puzzled = unreadable or bool(suggested or chosen or (choices and preview.refused))
    context |= {
        "choices": choices,
        "suggested": suggested,
        "upload": upload,
        "form": options,
        "options_open": puzzled or options.has_changed() or type(options) is not Options,
        "whole_file": all(problem.row is None for problem in preview.refused),
        "outcome": outcome,
        "preview": preview,
        "problems": preview.refused[:_SHOWN],
        "kinds": [(kind, found[:_SHOWN], len(found)) for kind, found in kinds.items() if found],
    }
    return render(request, "tabular/preview.html", context, status=409 if outcome.stale else 200)
