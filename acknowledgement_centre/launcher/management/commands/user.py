from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from acknowledgement_centre.accounts import logins
from acknowledgement_centre.accounts.models import AccessChange, User
from acknowledgement_centre.accounts.roles import Role


class Command(BaseCommand):
    help = "Creates a login, or resets its password and role. Prints the password as its last line."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", help="the name to log in with")
        parser.add_argument("--role", choices=Role.values, required=True)

    def handle(self, *args: Any, name: str, role: str, **options: Any) -> None:
        if not name.isprintable():
            raise CommandError("The name must be printable text.")
        try:
            password = logins.issue(name, role)
        except ValidationError as error:
            raise CommandError(f"Name: {error.messages[0]}") from None
        user = User.objects.get(username=User.normalize_username(name))
        AccessChange.record("command line", user, f"New password, with the role {role}")
        self.stderr.write(
            f"The password of {name} ({role}). It is not shown again.", style_func=str
        )
        self.stdout.write(password)
