"""The messages of CBSP (3GPP TS 48.049, 8.1.3). None, or an empty list, is an absent element."""

from dataclasses import dataclass, field

from sectors.broadcast.wire.cbsp_cells import CellId, Count, Refusal
from sectors.broadcast.wire.page import CODING_SCHEME, MESSAGE_ID, Content

BASIC_CHANNEL = 0
NORMAL_CATEGORY = 2


@dataclass(frozen=True, slots=True, kw_only=True)
class Message:
    extra: bytes = field(default=b"", repr=False)  # elements that we do not read, as they came


@dataclass(frozen=True, slots=True, kw_only=True)
class Unknown(Message):
    """A message of a type that we do not use. Its whole body is in `extra`."""

    type: int


@dataclass(frozen=True, slots=True, kw_only=True)
class WriteReplace(Message):
    new_serial: int
    cells: tuple[CellId, ...]
    pages: tuple[Content, ...]
    period: int  # in units of 1.883 s
    broadcasts: int
    old_serial: int | None = None  # makes it a replace
    message_id: int = MESSAGE_ID
    channel: int | None = BASIC_CHANNEL
    category: int | None = NORMAL_CATEGORY
    coding_scheme: int | None = CODING_SCHEME


@dataclass(frozen=True, slots=True, kw_only=True)
class _AboutPage(Message):
    old_serial: int
    cells: tuple[CellId, ...]
    message_id: int = MESSAGE_ID
    channel: int | None = BASIC_CHANNEL


@dataclass(frozen=True, slots=True, kw_only=True)
class Kill(_AboutPage):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class StatusQuery(_AboutPage):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class Reset(Message):
    cells: tuple[CellId, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Answer(Message):
    """A COMPLETE or a FAILURE. A FAILURE also lists the cells where the request succeeded."""

    cells: tuple[CellId, ...] = ()
    counts: tuple[Count, ...] = ()
    failures: tuple[Refusal, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class WriteReplaceAnswer(Answer):
    new_serial: int
    old_serial: int | None = None
    message_id: int = MESSAGE_ID
    channel: int | None = BASIC_CHANNEL


@dataclass(frozen=True, slots=True, kw_only=True)
class PageAnswer(Answer):
    old_serial: int
    message_id: int = MESSAGE_ID
    channel: int | None = BASIC_CHANNEL


@dataclass(frozen=True, slots=True, kw_only=True)
class WriteReplaceComplete(WriteReplaceAnswer):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class WriteReplaceFailure(WriteReplaceAnswer):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class KillComplete(PageAnswer):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class KillFailure(PageAnswer):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class StatusQueryComplete(PageAnswer):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class StatusQueryFailure(PageAnswer):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class ResetComplete(Answer):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class ResetFailure(Answer):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class Restart(Message):
    """Cells can broadcast again."""

    cells: tuple[CellId, ...]
    data_lost: bool = True  # also when the BSC does not say
    broadcast_type: int | None = 0  # 0 cell broadcast, 1 public warnings


@dataclass(frozen=True, slots=True, kw_only=True)
class Failure(Message):
    """Cells cannot broadcast until a RESTART names them."""

    failures: tuple[Refusal, ...]
    broadcast_type: int | None = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class ErrorIndication(Message):
    cause: int
    message_id: int | None = None
    new_serial: int | None = None
    old_serial: int | None = None
    channel: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class KeepAlive(Message):
    seconds: int = 10  # until the next: 1 to 10, even up to 30, or a multiple of 5 up to 120


@dataclass(frozen=True, slots=True, kw_only=True)
class KeepAliveComplete(Message):
    pass
