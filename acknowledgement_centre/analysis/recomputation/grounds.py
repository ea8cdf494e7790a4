"""What an exporter states beside the sealed records: the file `grounds.json` of a bundle."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from typing import Any, Self

from django.conf import settings

from acknowledgement_centre.analysis.recomputation import findings
from acknowledgement_centre.confirmations.dialling_plan import dialling_plan
from acknowledgement_centre.confirmations.erec_layout import erec_layout

# Every setting by which the interpreter reads a message.
SETTINGS: dict[str, type] = {
    "AC_EREC_LAYOUT": str,
    "AC_COUNTRY_CODE": str,
    "AC_NATIONAL_PREFIX": str,
    "AC_TRUNK_NUMBERS": str,
    "AC_HEP_GROUP_NUMBER": str,
    "AC_HEP_PRIORITY_HEADER": str,
    "AC_HEP_PRIORITIES": list,
}


@dataclass(frozen=True, slots=True)
class Grounds:
    rules: int
    judged_at: datetime
    settings: dict[str, Any]
    calls: dict[int, list[str]]  # in the report's order, each with the subjects that are judged
    time_zone: str  # of the report
    report: str = ""  # its name in the bundle

    @classmethod
    def today(cls, judged_at: datetime, calls: dict[int, list[str]]) -> Self:
        return cls(
            findings.RULES, judged_at.astimezone(UTC), _in_force(), calls, settings.TIME_ZONE
        )

    def to_plain(self) -> dict[str, Any]:
        calls = [{"id": key, "subjects": subjects} for key, subjects in self.calls.items()]
        return asdict(self) | {"judged_at": self.judged_at.isoformat(), "calls": calls}

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> Self:
        """Raises one of `seal.MALFORMED` for anything that `to_plain` would not give."""
        stated = {name: _typed(plain["settings"][name], kind) for name, kind in SETTINGS.items()}
        # The setting may also be a path, and a bundle must not make its verifier read a file.
        _typed(json.loads(stated["AC_EREC_LAYOUT"]), dict)
        stated["AC_EREC_LAYOUT"] = stated["AC_EREC_LAYOUT"].strip()
        calls = {
            _typed(call["id"], int): [_typed(subject, str) for subject in call["subjects"]]
            for call in plain["calls"]
        }
        judged_at = datetime.fromisoformat(plain["judged_at"])
        if judged_at.tzinfo is None or len(calls) != len(plain["calls"]):
            raise ValueError("a time has no zone, or a call is listed twice")
        names = _typed(plain["time_zone"], str), _typed(plain["report"], str)
        return cls(_typed(plain["rules"], int), judged_at, stated, calls, *names)

    @contextmanager
    def in_force(self) -> Iterator[None]:
        """Puts the stated settings in place of this process's own.

        A centre states its own, so nothing changes for its other threads while it exports.
        """
        own = _in_force()
        other = {name: value for name, value in self.settings.items() if value != own[name]}
        if "AC_HEP_GROUP_NUMBER" in other:
            other["AC_HEP_GROUP_NUMBER"] = re.compile(other["AC_HEP_GROUP_NUMBER"])
        before = {name: getattr(settings, name) for name in other}
        try:
            _set(other)
            yield
        finally:
            _set(before)


def _in_force() -> dict[str, Any]:
    return {name: getattr(settings, name) for name in SETTINGS} | {
        "AC_EREC_LAYOUT": json.dumps(asdict(erec_layout())),
        "AC_HEP_GROUP_NUMBER": settings.AC_HEP_GROUP_NUMBER.pattern,
        "AC_HEP_PRIORITIES": list(settings.AC_HEP_PRIORITIES),
    }


def _set(values: Mapping[str, Any]) -> None:
    for name, value in values.items():
        setattr(settings, name, value)
    dialling_plan.cache_clear()


def _typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise TypeError(f"expected {kind.__name__}")
    return value
