"""Finds areas by what a planner knows of them."""

import re
from contextlib import suppress

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet

from numbering.areas import typed_lists
from numbering.models import Area, Side


def matching(areas: QuerySet[Area], text: str) -> QuerySet[Area]:
    """By part of the name, start of the number, group call reference, or cell."""
    text = text.strip()
    wanted = Q(name__icontains=text) | Q(number__startswith=text)
    if reference := re.fullmatch(r"([0-9]{5})[ -]?([0-9]{3})", text):
        wanted |= Q(number=reference[1], group_ids__contains=[reference[2]])
    with suppress(ValidationError):
        if cells := typed_lists.cells(text):
            wanted |= Q(id__in=Side.objects.filter(cells__overlap=list(cells)).values("area"))
    return areas.filter(wanted)
