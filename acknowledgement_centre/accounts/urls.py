from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from acknowledgement_centre.accounts import sso
from acknowledgement_centre.accounts.guards import people
from acknowledgement_centre.accounts.views import access, login

urlpatterns = [
    path("login/", login.Login.as_view(), name="login"),
    # A session that has already ended would otherwise be sent back here after its next login.
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("password/", people(login.ChangePassword.as_view()), name="password"),
    path("sso/", sso.start, name="sso"),
    path("sso/callback/", sso.callback, name="sso-callback"),
    path("access/", access.users, name="access-users"),
    path("access/users/<int:pk>/", access.user, name="access-user"),
    path("access/tokens/", access.tokens, name="access-tokens"),
    path("access/tokens/<int:pk>/revoke/", access.revoke, name="access-revoke"),
    path("access/changes/", access.changes, name="access-changes"),
]
