"""Users, tokens and the log of changes to both, for admins alone."""

from typing import Any

from django.db import transaction
from django.utils.cache import add_never_cache_headers
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from ac_core.api.conventions import cleaned
from acknowledgement_centre.accounts import administration, roles
from acknowledgement_centre.accounts.forms import RoleForm, TokenForm, UserForm
from acknowledgement_centre.accounts.models import AccessChange, Token, User

_ONCE = "Shown only in this answer."


class UserSerializer(s.ModelSerializer):
    name = s.CharField(source="username")
    role = s.CharField(help_text="Any but `gateway`. Empty for a user who may do nothing.")
    active = s.BooleanField(source="is_active", read_only=True)

    class Meta:
        model = User
        fields = ["id", "name", "role", "active", "sso_issuer", "last_login"]
        read_only_fields = ["sso_issuer", "last_login"]


class UserChangeSerializer(s.Serializer):
    role = s.CharField()
    active = s.BooleanField(help_text="False also ends the user's sessions.")


class UserWithPasswordSerializer(UserSerializer):
    password = s.CharField(source="generated", help_text=_ONCE)

    class Meta(UserSerializer.Meta):
        fields = [*UserSerializer.Meta.fields, "password"]


class TokenSerializer(s.ModelSerializer):
    role = s.CharField()

    class Meta:
        model = Token
        fields = ["id", "name", "role", "created_at", "expires_at", "revoked_at"]


class NewTokenSerializer(s.Serializer):
    name = s.CharField(help_text="The program that needs it.")
    role = s.CharField()
    expires_at = s.CharField(
        required=False, allow_null=True, help_text="`90d`, `12h` or its last day. By default never."
    )


class TokenWithSecretSerializer(TokenSerializer):
    secret = s.CharField(help_text=_ONCE)

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "secret"]


class AccessChangeSerializer(s.ModelSerializer):
    class Meta:
        model = AccessChange
        fields = ["id", "at", "actor", "subject", "change"]


class _ForAdmins(ListModelMixin, GenericViewSet):
    read_permission = write_permission = roles.ADMINISTER
    lookup_value_regex = "[0-9]{1,18}"

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, administration.Refused):
            return Response({"detail": str(exc)}, status=409)
        return super().handle_exception(exc)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        add_never_cache_headers(response)
        return super().finalize_response(request, response, *args, **kwargs)

    @property
    def _actor(self) -> str:
        return self.request.user.get_username()

    def _given(self, shape: type[s.Serializer], partial: bool = False) -> dict[str, Any]:
        """Refuses unknown fields, so that a misspelt expiry gives no token that lasts for ever."""
        given = shape(data=self.request.data, partial=partial)
        given.is_valid(raise_exception=True)
        if unknown := set(self.request.data) - set(given.fields):
            raise s.ValidationError({min(unknown)[:40]: ["There is no such field."]})
        return given.validated_data


class UserViewSet(RetrieveModelMixin, _ForAdmins):
    """People who log in. None is deleted, because logs name them."""

    queryset = User.objects.all()
    serializer_class = UserSerializer

    @extend_schema(responses={201: UserWithPasswordSerializer})
    def create(self, request: Request) -> Response:
        given = self._given(UserSerializer)
        asked = cleaned(UserForm({"name": given["username"], "role": given["role"]}))
        password = administration.create_user(self._actor, asked["name"], asked["role"])
        return _with_password(User.objects.get(username=asked["name"]), password, 201)

    @extend_schema(request=UserChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        user, given = self.get_object(), self._given(UserChangeSerializer, partial=True)
        with transaction.atomic():
            if "role" in given:
                administration.set_role(self._actor, user.pk, cleaned(RoleForm(given))["role"])
            if "active" in given:
                administration.set_active(self._actor, user.pk, given["active"])
        return Response(UserSerializer(self.get_object()).data)

    @extend_schema(request=None, responses=UserWithPasswordSerializer)
    @action(detail=True, methods=["post"], url_path="reset-password")
    def reset_password(self, request: Request, pk: str) -> Response:
        """Also ends the user's sessions, and lifts a lock-out."""
        user = self.get_object()
        return _with_password(user, administration.reset_password(self._actor, user.pk), 200)


def _with_password(user: Any, password: str, status: int) -> Response:
    user.generated = password
    return Response(UserWithPasswordSerializer(user).data, status)


class TokenViewSet(RetrieveModelMixin, _ForAdmins):
    """Programs' tokens, the newest first."""

    queryset = Token.objects.all()
    serializer_class = TokenSerializer

    @extend_schema(request=NewTokenSerializer, responses={201: TokenWithSecretSerializer})
    def create(self, request: Request) -> Response:
        asked = cleaned(TokenForm(self._given(NewTokenSerializer)))
        secret = administration.issue_token(self._actor, **asked)
        token: Any = Token.objects.get(digest=Token.digest_of(secret))
        token.secret = secret
        return Response(TokenWithSecretSerializer(token).data, 201)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        administration.revoke_tokens(self._actor, Token.objects.filter(pk=self.get_object().pk))
        return Response(TokenSerializer(self.get_object()).data)


class AccessChangeViewSet(_ForAdmins):
    """Who changed which user or token, the latest first."""

    queryset = AccessChange.objects.all()
    serializer_class = AccessChangeSerializer
