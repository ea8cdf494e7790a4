from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser

from acknowledgement_centre.accounts import administration
from acknowledgement_centre.accounts.expiry import parse_expiry
from acknowledgement_centre.accounts.models import Token
from acknowledgement_centre.accounts.roles import Role

_ACTOR = "command line"


class Command(BaseCommand):
    help = "Makes an API token, shown on the last line of output, or revokes a name's tokens."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", help="who or what will use the token")
        action = parser.add_mutually_exclusive_group(required=True)
        action.add_argument("--role", choices=Role.values)
        action.add_argument("--revoke", action="store_true", help="revoke every token of this name")
        parser.add_argument("--expires", help="90d, 12h, or the last valid day; default: never")

    def handle(
        self, *args: Any, name: str, role: str, revoke: bool, expires: str | None, **options: Any
    ) -> None:
        if not (name.strip() and name.isprintable()):
            raise CommandError("The name must be printable text.")
        if revoke:
            if expires is not None:
                raise CommandError("--expires goes with --role. --revoke takes effect at once.")
            if not (count := administration.revoke_tokens(_ACTOR, Token.objects.filter(name=name))):
                raise CommandError(f"No valid token is named {name!r}.")
            self.stdout.write(f"Tokens revoked: {count}.")
            return
        try:
            Token(name=name, role=role).clean_fields(exclude=["digest"])
        except ValidationError as error:
            raise CommandError(f"Name: {error.messages[0]}") from None
        try:
            expires_at = None if expires is None else parse_expiry(expires)
        except ValueError as error:
            raise CommandError(f"--expires: {error}") from None
        secret = administration.issue_token(_ACTOR, name, role, expires_at)
        self.stderr.write(f"A token for {name} ({role}). It is not shown again.", style_func=str)
        self.stdout.write(secret)
