"""The API of any `Tracked` model: validated by the model, logged, and safe from lost updates."""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS
from django.core.exceptions import ValidationError as Invalid
from django.db import IntegrityError
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import APIException, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView
from rest_framework.viewsets import ModelViewSet

from numbering import history
from numbering.access import PlanningAccess

AN_ID = "[0-9]{1,18}"
VERSION_HELP = "Counts the changes. An update must carry the version that it read."
IF_VERSION = OpenApiParameter("version", int, description="Only if this is still the version.")


class Refused(APIException):
    status_code = 409
    default_code = "conflict"


class PlanningView(PlanningAccess, APIView):
    """Answers Django's `ValidationError` with 400 by field, and a `Conflict` with 409."""

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, Invalid):
            errors = exc.message_dict if hasattr(exc, "error_dict") else {"": exc.messages}
            general = dict.fromkeys(["", NON_FIELD_ERRORS], "non_field_errors")
            exc = ValidationError({general.get(name, name): errors[name] for name in errors})
        elif isinstance(exc, history.Conflict):
            exc = Refused(str(exc))
        elif isinstance(exc, IntegrityError):
            exc = Refused(f"{history.RACE} Nothing was saved.")
        return super().handle_exception(exc)


class TrackedSerializer(serializers.ModelSerializer):
    """The base serializer of a `Tracked` model. A subclass lists `version` in `Meta.fields`."""

    version = serializers.IntegerField(required=False, help_text=VERSION_HELP)


class TrackedViewSet(PlanningView, ModelViewSet):
    lookup_value_regex = AN_ID
    ordering = ["id"]

    def perform_create(self, serializer: Any) -> None:
        serializer.validated_data.pop("version", None)
        serializer.instance = serializer.Meta.model()
        self._write(serializer, None)

    def perform_update(self, serializer: Any) -> None:
        self._write(serializer, version_read(serializer.validated_data))

    @extend_schema(parameters=[IF_VERSION])
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().destroy(request, *args, **kwargs)

    def perform_destroy(self, instance: Any) -> None:
        history.delete(instance, self.request.user.get_username(), version_asked(self.request))

    def _write(self, serializer: Any, version: int | None) -> None:
        row, values = serializer.instance, dict(serializer.validated_data)
        names = [field.name for field in row._meta.many_to_many if field.name in values]
        relations = {name: values.pop(name) for name in names}
        for name, value in values.items():
            setattr(row, name, value)
        if version is None:
            row.full_clean(validate_constraints=False)  # the history's key needs a whole row
        with history.changing(row, self.request.user.get_username(), version):
            row.full_clean(validate_constraints=False)
            row.check_constraints()
            row.save()
            for name, others in relations.items():
                getattr(row, name).set(others)


def version_read(data: dict[str, Any]) -> int:
    """Takes the version out of an update's data."""
    if "version" not in data:
        raise ValidationError({"version": ["Send the version that you read."]})
    return int(data.pop("version"))


def version_asked(request: Request) -> int | None:
    return parameter(request, "version", serializers.IntegerField())


def parameter(request: Request, name: str, field: serializers.Field) -> Any:
    """A value from the query, or None without one."""
    text = request.query_params.get(name)
    try:
        return field.run_validation(text) if text else None
    except ValidationError as error:
        raise ValidationError({name: error.detail}) from None
