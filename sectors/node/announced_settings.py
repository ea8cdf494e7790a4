from django.db import connection

from sectors.node.models import NetworkSettings
from sectors.node.wire import ussd

_ANNOUNCED = """
    SELECT (SELECT mcc_mnc FROM numbering_network
            WHERE mcc_mnc <> '' AND (ours OR international_code = %s) ORDER BY ours DESC LIMIT 1),
        by_hand, by_balise, by_ussd, validation, tsi, tsr
    FROM node_networksettings"""


def announced(international_code: str = "") -> ussd.Settings:
    """What radios are told. Until our network has an MCC-MNC, that of the code's network serves."""
    with connection.cursor() as cursor:
        cursor.execute(_ANNOUNCED, [international_code or None])
        row = cursor.fetchone()
    if row is None:
        NetworkSettings.current()  # creates the defaults
        return announced(international_code)
    identity, *chosen = row
    mcc, mnc = (identity or "000-000").split("-")
    return ussd.Settings(mcc, mnc.zfill(3), *chosen)
