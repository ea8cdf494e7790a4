from django.core.exceptions import ValidationError
from django.db import models

from ac_core.db.tracked import Tracked
from numbering.wire.codes import TABLES, CodeKind, national_code_fault


class NationalCode(Tracked):
    """Our meaning for a code that the EIRENE SRS reserves for national use."""

    kind = models.CharField(
        max_length=10, choices=[(kind.value, table.label) for kind, table in TABLES.items()]
    )
    code = models.CharField(max_length=4)
    name = models.CharField(
        max_length=80,
        help_text="As it reads in mid-sentence: “bicycle attendant” gives “Train 555, bicycle "
        "attendant”.",
    )

    class Meta:
        ordering = ["kind", "code"]
        constraints = [
            models.UniqueConstraint(
                fields=["kind", "code"],
                name="national_code_unique",
                violation_error_message="This code has a name already. Edit that one.",
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.code}"

    def clean(self) -> None:
        known = self.kind in TABLES and self.code
        if known and (fault := national_code_fault(CodeKind(self.kind), self.code)):
            raise ValidationError({"code": fault})
