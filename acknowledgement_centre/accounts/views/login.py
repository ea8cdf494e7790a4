from typing import Any

from django.conf import settings
from django.contrib.auth import views
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy

from acknowledgement_centre.accounts import guessing, navigation
from acknowledgement_centre.accounts.forms import LoginForm, PasswordForm


class Login(views.LoginView):
    template_name = "accounts/login.html"
    form_class = LoginForm

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(sso=bool(settings.AC_OIDC), **context)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if guessing.take_turn(request):
            return super().post(request, *args, **kwargs)
        seconds = round(guessing.PAUSE.total_seconds())
        context = self.get_context_data(
            form=LoginForm(initial={"username": request.POST.get("username", "")}),
            problem=f"Many logins have failed from here. Wait {seconds} seconds, then try again.",
        )
        return self.render_to_response(context, status=429, headers={"Retry-After": seconds})

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        guessing.remember_desk(self.request, response)
        return response


class ChangePassword(SuccessMessageMixin[Any], views.PasswordChangeView):
    template_name = "accounts/password.html"
    form_class = PasswordForm
    success_url = reverse_lazy("password")
    success_message = "Your password is changed. Your other sessions are logged out."


def locked_out(request: HttpRequest, *_: Any) -> HttpResponse:
    wait = settings.AXES_COOLOFF_TIME
    context = {"form": LoginForm(), "locked_minutes": round(wait.total_seconds() / 60)}
    context["sso"] = bool(settings.AC_OIDC)
    response = render(request, "accounts/login.html", context, status=429)
    response["Retry-After"] = round(wait.total_seconds())
    return response


def first_page(request: HttpRequest) -> HttpResponse:
    """Where "/" leads for a role that may not watch the board."""
    if entries := navigation.entries_for(request.user):
        return redirect(entries[0].url)
    return render(request, "accounts/no_pages.html")
