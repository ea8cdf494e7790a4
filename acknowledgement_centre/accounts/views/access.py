"""The admin's pages: users, tokens, and the log of changes to both."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.core.paginator import Paginator
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache

from acknowledgement_centre.accounts import administration
from acknowledgement_centre.accounts.forms import RoleForm, TokenForm, UserForm
from acknowledgement_centre.accounts.guards import admins
from acknowledgement_centre.accounts.models import AccessChange, Token, User

_PAGE = 50


def _show_once(request: HttpRequest, kind: str, name: str, secret: str) -> HttpResponse:
    """Shows a secret in this response. A redirect would have to store the secret in the session."""
    return render(request, "accounts/secret.html", {"kind": kind, "name": name, "secret": secret})


@admins
@never_cache
def users(request: HttpRequest) -> HttpResponse:
    form = UserForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        name, role = form.cleaned_data["name"], form.cleaned_data["role"]
        try:
            password = administration.create_user(request.user.get_username(), name, role)
            return _show_once(request, "password", name, password)
        except administration.Refused as refusal:
            form.add_error("name", str(refusal))
    rows = User.objects.order_by("-is_active", "username")
    page = Paginator(rows, _PAGE).get_page(request.GET.get("page"))
    return render(request, "accounts/users.html", {"form": form, "page": page})


@admins
@never_cache
def user(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    action, actor = request.POST.get("action"), request.user.get_username()
    form = RoleForm(request.POST if action == "role" else None, initial={"role": person.role})
    try:
        if action == "reset":
            password = administration.reset_password(actor, pk)
            if person == request.user:
                person.refresh_from_db()
                update_session_auth_hash(request, person)
            return _show_once(request, "password", person.username, password)
        if action in ("activate", "deactivate"):
            administration.set_active(actor, pk, action == "activate")
            messages.success(request, f"{person} is {action}d.")
            return redirect("access-users")
        if form.is_valid():
            administration.set_role(actor, pk, role := form.cleaned_data["role"])
            messages.success(request, f"{person} now has the role {role}.")
            return redirect("home" if person == request.user else "access-users")
    except administration.Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("access-user", pk)
    return render(request, "accounts/user.html", {"person": person, "form": form})


@admins
@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    form = TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        secret = administration.issue_token(request.user.get_username(), **form.cleaned_data)
        return _show_once(request, "token", form.cleaned_data["name"], secret)
    rows = Token.objects.order_by(F("revoked_at").desc(nulls_first=True), "-pk")
    page = Paginator(rows, _PAGE).get_page(request.GET.get("page"))
    return render(request, "accounts/tokens.html", {"form": form, "page": page})


@admins
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=pk)
    if request.method != "POST":
        return render(request, "accounts/revoke.html", {"token": token})
    administration.revoke_tokens(request.user.get_username(), Token.objects.filter(pk=pk))
    messages.success(request, f"The token of {token.name} is revoked.")
    return redirect("access-tokens")


@admins
def changes(request: HttpRequest) -> HttpResponse:
    page = Paginator(AccessChange.objects.order_by("-pk"), _PAGE).get_page(request.GET.get("page"))
    return render(request, "accounts/changes.html", {"page": page})
