from datetime import datetime
from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.contrib.auth.validators import UnicodeUsernameValidator

from acknowledgement_centre.accounts.expiry import parse_expiry
from acknowledgement_centre.accounts.roles import Role


class LoginForm(auth_forms.AuthenticationForm):
    error_messages = {
        **auth_forms.AuthenticationForm.error_messages,
        "invalid_login": "That username and password do not match. Both are case-sensitive.",
    }


class PasswordForm(auth_forms.PasswordChangeForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["old_password"].label = "Current password"
        self.fields["new_password1"].help_text = "At least 12 characters, and hard to guess."
        self.fields["new_password2"].label = "New password again"
        self.fields["new_password2"].help_text = ""


class RoleForm(forms.Form):
    role = forms.ChoiceField(
        choices=[pair for pair in Role.choices if pair[0] != Role.GATEWAY],
        help_text="A wall screen reads what a dispatcher reads, and can change nothing.",
    )


class UserForm(RoleForm):
    field_order = ["name"]
    name = auth_forms.UsernameField(
        max_length=150,
        validators=[UnicodeUsernameValidator()],
        help_text="Letters, digits and @ . + - _. The password is generated, and shown once.",
    )


class TokenForm(forms.Form):
    name = forms.CharField(label="Used by", max_length=150, help_text="The program that needs it.")
    role = forms.ChoiceField(choices=Role.choices, initial=Role.GATEWAY)
    expires_at = forms.CharField(
        label="Last valid day",
        required=False,
        widget=forms.DateInput({"type": "date"}),
        help_text="Leave it empty for a token that never expires.",
    )

    def clean_name(self) -> str:
        if not self.cleaned_data["name"].isprintable():
            raise forms.ValidationError("The name must be printable text.")
        return self.cleaned_data["name"]

    def clean_expires_at(self) -> datetime | None:
        text = self.cleaned_data["expires_at"]
        try:
            return parse_expiry(text) if text else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
