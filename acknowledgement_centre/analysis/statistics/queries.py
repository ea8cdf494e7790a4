"""The SQL behind the statistics. The database adds up, so that no confirmation is loaded."""

from typing import Any

from django.conf import settings
from django.db import connection

from acknowledgement_centre.analysis.statistics.period import Period
from acknowledgement_centre.calls.alarms.rules import REQUIRED_DELAY
from acknowledgement_centre.confirmations.wire import uui

Row = dict[str, Any]

BANDS = [10, 30, 60, 120, 300, 3600]  # upper ends, in seconds
SQUARE = 0.02  # degrees of latitude, 2.2 km; a square is 1.5 times as many degrees wide
MOST_ROWS = 20

_CALLS = """
    WITH real AS MATERIALIZED (
        SELECT k.id, k.ended_at, k.running, a.spared, a.missing, a.warned, a.expected,
            jsonb_array_length(a.missing) AS silent, jsonb_array_length(a.stayed_out) AS stayed_out,
            jsonb_array_length(a.in_doubt) AS in_doubt,
            coalesce(a.summary, '') <> '' AS assessed,
            CASE WHEN length(k.gc_ref) > 3 THEN lpad(left(k.gc_ref, -3), 5, '0') ELSE '' END
                AS area,
            date_trunc(%(step)s, k.listed_at AT TIME ZONE %(zone)s)::date AS step
        FROM calls_call k LEFT JOIN calls_assessment a ON a.call_id = k.id
        WHERE k.listed_at >= %(since)s AND k.listed_at < %(until)s AND a.test IS NOT TRUE
    )
"""
_CONFIRMATIONS = "calls_confirmation c JOIN real ON real.id = c.call_id"
_PAST_DUE = "NOT running AND ended_at <= now() - %(required)s"
_LOST = f"c.cause & {uui.CAUSE_RADIO_LINK_LOST} > 0"
_DARK = f"c.cause & {uui.CAUSE_POWER_LOST} > 0"


def calls(period: Period) -> list[Row]:
    return _rows(
        period,
        f"""
        SELECT step, area, count(*) AS calls, coalesce(sum(spared), 0) AS spared,
            coalesce(sum(warned), 0) AS warned, coalesce(sum(stayed_out), 0) AS stayed_out,
            coalesce(sum(silent) FILTER (WHERE NOT running), 0) AS no_confirmation,
            coalesce(sum(silent) FILTER (WHERE {_PAST_DUE}), 0) AS never_came,
            coalesce(sum(in_doubt), 0) AS cannot_tell,
            count(*) FILTER (WHERE assessed AND expected IS NULL) AS trains_unknown,
            count(*) FILTER (WHERE NOT assessed) AS unassessed
        FROM real GROUP BY GROUPING SETS (step, area)
        """,
    )


def delays(period: Period) -> list[Row]:
    """`band` is an index of `BANDS`, one more if later still, and None if the time is in doubt."""
    bands = " ".join(
        f"WHEN c.received_at - c.ended_at <= interval '{seconds} s' THEN {index}"
        for index, seconds in enumerate(BANDS)
    )
    return _rows(
        period,
        f"""
        SELECT step, CASE WHEN cardinality(c.doubts) > 0 THEN NULL {bands} ELSE {len(BANDS)} END
            AS band, count(*) AS confirmations
        FROM {_CONFIRMATIONS} GROUP BY 1, 2
        """,
    )


def radios(period: Period) -> list[Row]:
    """Returns the radios with the most calls in which they failed or did not confirm."""
    return _rows(
        period,
        f"""
        , silent AS (
            SELECT train->>'msisdn' COLLATE "C" AS msisdn, count(*) AS silent
            FROM real, jsonb_array_elements(missing) train
            WHERE {_PAST_DUE} GROUP BY 1
        ), heard AS (
            SELECT c.msisdn, count(*) AS confirmations,
                count(*) FILTER (WHERE {_LOST}) AS lost_radio,
                count(*) FILTER (WHERE {_DARK} AND NOT {_LOST}) AS lost_power
            FROM {_CONFIRMATIONS} GROUP BY 1
        ), radio AS (
            SELECT msisdn, coalesce(confirmations, 0) + coalesce(silent, 0) AS calls,
                coalesce(silent, 0) AS silent, coalesce(lost_radio, 0) AS lost_radio,
                coalesce(lost_power, 0) AS lost_power
            FROM heard FULL JOIN silent USING (msisdn) WHERE msisdn <> ''
        )
        SELECT *, silent + lost_radio + lost_power AS troubles FROM radio
        WHERE silent + lost_radio + lost_power > 0
        ORDER BY troubles DESC, calls, msisdn LIMIT {MOST_ROWS}
        """,
    )


def losses(period: Period) -> list[Row]:
    """Counts losses by square of the map, and by area. Rows of squares have no `area`."""
    return _rows(
        period,
        f"""
        , lost AS (
            SELECT area, c.msisdn, c.latitude, c.longitude, floor(c.latitude / {SQUARE}) AS y,
                floor(c.longitude / {1.5 * SQUARE}) AS x
            FROM {_CONFIRMATIONS} WHERE {_LOST}
        )
        SELECT area, avg(latitude) AS latitude, avg(longitude) AS longitude, count(*) AS losses,
            count(DISTINCT msisdn) AS radios
        FROM lost GROUP BY GROUPING SETS ((y, x), area) ORDER BY losses DESC, radios DESC, 1, 2, 3
        """,
    )


def _rows(period: Period, query: str) -> list[Row]:
    since, until = period.bounds
    values: Row = {"since": since, "until": until, "step": period.step, "zone": settings.TIME_ZONE}
    values["required"] = REQUIRED_DELAY
    with connection.cursor() as sql:
        sql.execute(_CALLS + query, values)
        names = [column.name for column in sql.description]
        return [dict(zip(names, row, strict=True)) for row in sql]
