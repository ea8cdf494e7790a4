"""The API route of an import: a multipart POST, and a GET for its template."""

from typing import Any

from django import forms
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import (
    OpenApiParameter,
    extend_schema,
    extend_schema_view,
    inline_serializer,
)
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ParseError
from rest_framework.parsers import MultiPartParser
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from tabular import export
from tabular.importing.column_choice import ColumnField
from tabular.importing.importer import Importer, ImportResult, Options, Source, run

_LISTED = 1000  # of each kind
# The `responses` of a route that gives a table as a file.
TABLE_FILES: dict[Any, Any] = {
    (200, kind.partition(";")[0]): OpenApiTypes.BINARY for kind in export.CONTENT_TYPES.values()
}


class ImportProblemSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    message = serializers.CharField()


class ImportDifferenceSerializer(serializers.Serializer[Any]):
    field = serializers.CharField()
    before = serializers.CharField()
    after = serializers.CharField()


class ImportEntrySerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(allow_null=True)
    values = serializers.DictField(child=serializers.CharField())
    differences = ImportDifferenceSerializer(many=True)


class ImportOutcomeSerializer(serializers.Serializer[Any]):
    detail = serializers.CharField()
    applied = serializers.BooleanField()
    fingerprint = serializers.CharField()
    counts = serializers.DictField(child=serializers.IntegerField())
    added = ImportEntrySerializer(many=True)
    changed = ImportEntrySerializer(many=True)
    unchanged = ImportEntrySerializer(many=True)
    removed = ImportEntrySerializer(many=True, required=False)
    refused = ImportProblemSerializer(many=True)
    effects = serializers.ListField(child=serializers.CharField())
    notes = serializers.ListField(child=serializers.CharField())
    remarks = serializers.ListField(child=serializers.CharField())
    headings = serializers.ListField(child=serializers.CharField(), help_text="Of the file.")
    columns = serializers.DictField(child=serializers.CharField(), help_text="Headings by field.")
    suggestions = serializers.DictField(
        child=serializers.CharField(), help_text="Likely headings of the other fields."
    )


class _Upload(serializers.Serializer[Any]):
    file = serializers.FileField(allow_empty_file=True)
    dry_run = serializers.BooleanField(default=False)
    fingerprint = serializers.CharField(
        required=False, help_text="Of a dry run: import only if it would still do the same."
    )


def upload_fields(options: type[Options]) -> dict[str, Any]:
    """For the schema of a route that takes a file with these options."""
    fields: dict[str, Any] = {"file": serializers.FileField()}
    for name, field in options.base_fields.items():
        is_flag = isinstance(field, forms.BooleanField)
        kind = serializers.BooleanField if is_flag else serializers.CharField
        fields[name] = kind(required=field.required, help_text=field.help_text)
        if isinstance(field, ColumnField):
            fields[name] = serializers.ListField(
                child=serializers.CharField(), required=False, help_text=field.help_text
            )
    return fields


def uploaded(request: Request, options: type[Options]) -> tuple[Options, dict[str, Any]]:
    """The options with their file, and `dry_run` and `fingerprint`.

    The query string counts too: ignoring `?dry_run=true` would write what was meant as a trial.
    """
    given: dict[str, Any] = request.query_params.dict() | request.POST.dict()
    given |= request.FILES.dict()
    given["column"] = request.query_params.getlist("column") + request.POST.getlist("column")
    upload = _Upload(data=given)
    upload.is_valid(raise_exception=True)
    flags = dict(upload.validated_data)
    file = flags.pop("file")
    return options(given, Source(file.name, file.read())), flags


class DownloadView(APIView):
    """The base of export views.

    `?format=` and `Accept` choose the file type; errors are still JSON.
    """

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return JSONRenderer(), JSONRenderer.media_type


class ImportView(DownloadView):
    """The API view of an import.

    A subclass sets `importer` and permissions, and uses `import_schema`.
    """

    importer: Importer
    read_permission: str
    write_permission: str
    parser_classes = [MultiPartParser]

    def check_permissions(self, request: Request) -> None:
        """As on the import's page, the template is for those who may import."""
        self.read_permission = self.write_permission
        super().check_permissions(request)

    def get(self, request: Request) -> HttpResponseBase:
        if not self.importer.columns:
            raise NotFound("This import reads no table, and so has no template.")
        format = request.query_params.get("format", "csv")
        try:
            return export.template(self.importer.columns, format, self.importer.name)
        except ValueError as error:
            raise ParseError(str(error)) from None

    def post(self, request: Request) -> Response:
        options, flags = uploaded(request, self.importer.options)
        outcome = run(self.importer, options, request.user.get_username(), **flags)
        status = 400 if outcome.preview.refused else 409 if outcome.stale else 200
        seen = options.source.headings
        read = {"headings": list(seen.found), "columns": seen.used, "suggestions": seen.suggested}
        return Response(ImportOutcomeSerializer(_answer(outcome) | read).data, status)


def import_schema(importer: Importer) -> Any:
    name = f"{importer.name.title().replace('-', '')}Import"
    template = extend_schema(
        summary="An example of the table that this import reads",
        parameters=[OpenApiParameter("format", enum=export.FORMATS, default="csv")],
        responses=TABLE_FILES,
    )
    upload = extend_schema(
        summary=importer.title,
        description=f"All or nothing. Each list holds its first {_LISTED:,} entries.",
        request=inline_serializer(name, _Upload().get_fields() | upload_fields(importer.options)),
        responses=dict.fromkeys((200, 400, 409), ImportOutcomeSerializer),
    )
    return extend_schema_view(get=template, post=upload)


def _answer(outcome: ImportResult) -> dict[str, Any]:
    preview = outcome.preview
    kinds = {"added": preview.added, "changed": preview.changed, "unchanged": preview.unchanged}
    if preview.removed:
        kinds["removed"] = preview.removed
    keys = [heading.lower().replace(" ", "_") for heading in preview.headings]
    return {
        "detail": outcome.summary,
        "applied": outcome.applied,
        "fingerprint": preview.fingerprint,
        "counts": {kind: len(getattr(preview, kind)) for kind in (*kinds, "refused")},
        "refused": preview.refused[:_LISTED],
        "effects": preview.effects,
        "notes": preview.notes,
        "remarks": outcome.remarks,
    } | {
        kind: [
            entry._asdict() | {"values": dict(zip(keys, entry.values, strict=True))}
            for entry in entries[:_LISTED]
        ]
        for kind, entries in kinds.items()
    }
