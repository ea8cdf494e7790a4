"""Pages that add, edit and delete any `Tracked` row. The calling view checks the role."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from ac_core.db.tracked import Tracked
from ac_core.pages import add_errors, version_field
from numbering import history
from numbering.differences import kind_of

AGAIN = "What you typed is still here. Saving again replaces the change shown below."


def edit(
    request: HttpRequest,
    row: Tracked,
    form_class: type[forms.ModelForm],
    *,
    title: str,
    back: str,
    done: Callable[[Any], str] | None = None,
    delete_url: str = "",
    template: str = "numbering/edit.html",
    context: dict[str, Any] | None = None,
) -> HttpResponse:
    """Adds an unsaved `row`, or edits a stored one; then goes to `done(row)`, or else `back`."""
    posted = request.POST.copy() if request.method == "POST" else None
    form, stored, missed = form_class(posted, instance=row), row.pk is not None, None
    if stored:
        form.fields["version"] = version_field(row.version)
    if posted is not None and form.is_valid():
        read = form.cleaned_data.get("version")
        try:
            with history.changing(row, request.user.get_username(), read):
                row.check_constraints()  # the form skips those with a field that it lacks
                form.save()
        except history.Conflict as conflict:
            form.add_error(None, f"{conflict} {AGAIN}")
            posted["version"] = str(row.version)
            missed = changes_of(row)[: max(row.version - (read or 0), 1)]
        except ValidationError as error:
            add_errors(form, error)
        except IntegrityError:
            form.add_error(None, f"{history.RACE} Check the form and save again.")
        else:
            messages.success(request, f"{row} was {'saved' if stored else 'added'}.")
            return redirect(done(row) if done else back)
    page = {"form": form, "row": row, "title": title, "back": back, "delete_url": delete_url}
    page |= {"missed": missed, **(context or {})}
    return render(request, template, page, status=409 if missed is not None else 200)


def delete(
    request: HttpRequest,
    row: Tracked,
    *,
    back: str,
    done: str = "",
    consequence: str = "",
    by: Callable[[Any, str, int], None] = history.delete,
) -> HttpResponse:
    """Asks first, and then goes to `done`, or else `back`."""
    name = str(row)
    return confirm(
        request,
        lambda version: by(row, request.user.get_username(), version),
        version=row.version,
        title=f"Delete {name}?",
        consequence=consequence or "Its history is kept in the change log.",
        success=f"{name} was deleted.",
        back=back,
        done=done or back,
    )


def confirm(
    request: HttpRequest,
    act: Callable[[int], object],
    *,
    version: int,
    title: str,
    consequence: str,
    success: str,
    back: str,
    done: str,
    button: str = "Delete",
) -> HttpResponse:
    """Asks, and then calls `act` with the version that the user saw."""
    posted = request.POST.copy() if request.method == "POST" else None
    form = forms.Form(posted)
    form.fields["version"] = version_field(version)
    if posted is not None and form.is_valid():
        try:
            act(form.cleaned_data["version"])
        except history.Conflict as conflict:
            form.add_error(None, str(conflict))
            posted["version"] = str(version)
        else:
            messages.success(request, success)
            return redirect(done)
    page = {"form": form, "title": title, "consequence": consequence, "back": back}
    status = 409 if form.non_field_errors() else 200
    return render(request, "numbering/confirm.html", page | {"button": button}, status=status)


def changes_of(row: Tracked) -> Any:
    """The `changes` of `numbering/changes.html`."""
    return history.changes_of(kind_of(row), row.pk)
