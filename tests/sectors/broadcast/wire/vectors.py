"""Messages exchanged with osmo-bsc 1.9, for cells in LAC 1 of network 204-21."""

from sectors.broadcast.wire import cbsp
from sectors.broadcast.wire.cbsp import CellId, Count, Refusal
from sectors.broadcast.wire.page import Content

PAGE = "b0182c1793c16030180c066b" + "341a8d46a3d168" * 9 + "341a8d46a3d100"  # 0109120000000

ASKED = (CellId(1, 11171),)
FIRST, SECOND, THIRD = (CellId(1, ci, "204-21") for ci in (11171, 11172, 11173))
UNSENT = (Count(FIRST, 0),)
WRITE = cbsp.WriteReplace(
    new_serial=0x10,
    cells=ASKED,
    pages=(Content(12, bytes.fromhex(PAGE)),),
    period=5,
    broadcasts=65535,
)

VECTORS = {
    "130000080400010616000d01": cbsp.Restart(cells=(cbsp.ALL_CELLS,), data_lost=True),
    "1300000c0400050100012ba316000d00": cbsp.Restart(cells=ASKED, data_lost=False),
    "010000700e00010300100400050100012ba31200050206000507ffff13010c01010c" + PAGE: WRITE,
    "020000130e00010300100400080002f41200012ba31200": cbsp.WriteReplaceComplete(
        new_serial=0x10, cells=(FIRST,)
    ),
    "030000140e00010300100900090002f41200012ba30d1200": cbsp.WriteReplaceFailure(
        new_serial=0x10, failures=(Refusal(FIRST, 0x0D),)
    ),
    "020000240e000103001102001008000b0002f41200012ba30000000400080002f41200012ba31200": (
        cbsp.WriteReplaceComplete(new_serial=0x11, old_serial=0x10, counts=UNSENT, cells=(FIRST,))
    ),
    "030000250e000103001109000f0002f41200012ba5090100010009000400080002f41200012ba41200": (
        cbsp.WriteReplaceFailure(
            new_serial=0x11, cells=(SECOND,), failures=(Refusal(THIRD, 9), Refusal(CellId(1, 9), 0))
        )
    ),
    "0a0000100e00010200100400050100012ba31200": cbsp.StatusQuery(old_serial=0x10, cells=ASKED),
    "0b0000160e000102001008000b0002f41200012ba30000001200": cbsp.StatusQueryComplete(
        old_serial=0x10, counts=UNSENT
    ),
    "040000100e00010200110400050100012ba31200": cbsp.Kill(old_serial=0x11, cells=ASKED),
    "050000160e000102001108000b0002f41200012ba30000001200": cbsp.KillComplete(
        old_serial=0x11, counts=UNSENT
    ),
    "060000140e00010200110900090002f41200012ba3021200": cbsp.KillFailure(
        old_serial=0x11, failures=(Refusal(FIRST, 2),)
    ),
    "100000080400050100012ba4": cbsp.Reset(cells=(CellId(1, 11172),)),
    "1100000b0400080002f41200012ba4": cbsp.ResetComplete(cells=(SECOND,)),
    "16000002180a": cbsp.KeepAlive(seconds=10),
    "17000000": cbsp.KeepAliveComplete(),
}
FRAMES = [bytes.fromhex(vector) for vector in VECTORS]
