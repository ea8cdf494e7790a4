"""Configurations for Debian's osmo-bsc and osmo-bts-virtual.

Every socket of a process, and every peer that it would look for, is on its own loopback address.
"""

from collections.abc import Collection, Sequence

from acknowledgement_centre.simulator.bsc.cells import Key

MOST_CELLS = 256

_COMMON = """\
log stderr
 logging filter all 1
 logging color 0
 logging level set-all fatal
line vty
 no login
 bind {address}
ctrl
 bind {address}
"""
_BSC = """\
e1_input
 e1_line 0 driver ipa
 ipa bind {address}
cs7 instance 0
 point-code 0.23.3
 asp nowhere 2905 0 m3ua
  local-ip {address}
  remote-ip {address}
  role asp
  sctp-role client
 as nowhere m3ua
  asp nowhere
  routing-key 0 0.23.3
network
 network country code {mcc}
 mobile network code {mnc}
 mgw 0
  mgw local-ip {address}
  mgw remote-ip {address}
"""
_CELL = """\
 bts {number}
  type osmo-bts
  band GSM900
  location_area_code {lac}
  cell_identity {ci}
  ipa unit-id {unit} 0
  trx 0
   arfcn {arfcn}
   timeslot 0
    phys_chan_config CCCH+SDCCH4{channel}
"""
# A transmitter refuses to start while a timeslot has no channel.
_CELL += "".join(f"   timeslot {n}\n    phys_chan_config TCH/F\n" for n in range(1, 8))
# osmo-bsc passes over local-ip unless local-port is given too.
_DIALS = """\
 mode client
 client
  local-ip {source}
  local-port {own_port}
  remote-ip {host}
  remote-port {port}
"""
_LISTENS = """\
 mode server
 server
  local-ip {source}
  local-port {port}
"""
_TRANSMITTER = """\
phy 0
 virtual-um net-device lo
 virtual-um ms-multicast-group {address}
 instance 0
bts 0
 band GSM900
 ipa unit-id {unit} 0
 oml remote-ip {bsc}
 pcu-socket pcu{unit}
 trx 0
  phy 0 instance 0
"""
_RAILWAY_CHANNELS = range(955, 974)


def bsc(
    cells: Sequence[Key],
    without_channel: Collection[Key],
    network: str,
    address: str,
    source: str,
    centre: tuple[str, int] | None,
    port: int,
) -> str:
    if len(cells) > MOST_CELLS:
        raise ValueError(f"osmo-bsc holds at most {MOST_CELLS} cells; got {len(cells)}")
    mcc, mnc = network.split("-")
    parts = [(_COMMON + _BSC).format(address=address, mcc=mcc, mnc=mnc)]
    for number, (lac, ci) in enumerate(cells):
        arfcn = _RAILWAY_CHANNELS[number % len(_RAILWAY_CHANNELS)]
        channel = "" if (lac, ci) in without_channel else "+CBCH"
        parts.append(
            _CELL.format(
                number=number, unit=number + 1, lac=lac, ci=ci, arfcn=arfcn, channel=channel
            )
        )
    parts.append("msc 0\ncbc\n")
    if centre:
        parts.append(_DIALS.format(source=source, host=centre[0], port=centre[1], own_port=port))
    else:
        parts.append(_LISTENS.format(source=source, port=port))
    return "".join(parts)


def transmitter(number: int, address: str, controller: str) -> str:
    """`controller` is the address of the BSC."""
    return (_COMMON + _TRANSMITTER).format(address=address, unit=number + 1, bsc=controller)
