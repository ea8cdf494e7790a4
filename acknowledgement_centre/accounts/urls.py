from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from acknowledgement_centre.accounts import views

urlpatterns = [
    path("login/", views.Login.as_view(), name="login"),
    # A session that has already ended would otherwise be sent back here after its next login.
    path("logout/", login_not_required(LogoutView.as_view()), name="logout"),
    path("password/", views.ChangePassword.as_view(), name="password"),
]
