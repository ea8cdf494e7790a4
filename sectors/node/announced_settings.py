from ac_core.db import sql
from sectors.node.models import NetworkSettings
from sectors.node.wire import ussd

_ANNOUNCED = """
    SELECT (SELECT mcc_mnc FROM numbering_network
            WHERE mcc_mnc <> '' AND (ours OR international_code = %s) ORDER BY ours DESC LIMIT 1),
        by_hand, by_balise, by_ussd, validation, tsi, tsr
    FROM node_networksettings"""


def announced(international_code: str = "") -> ussd.Settings:
    """Returns the settings that are sent to radios.

    Until our network has an MCC-MNC, that of the network with this international code is used.
    """
    found = sql.fetch(_ANNOUNCED, [international_code or None])
    if not found:
        NetworkSettings.current()  # creates the defaults
        return announced(international_code)
    identity, *chosen = found[0]
    mcc, mnc = (identity or "000-000").split("-")
    return ussd.Settings(mcc, mnc.zfill(3), *chosen)
