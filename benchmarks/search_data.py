"""Years of a national network's calls, written by SQL as the interpreter would leave them."""

from concurrent.futures import ThreadPoolExecutor

from harness.centre import Centre

RADIOS, TRAINS, PER_CALL = 15_000, 20_000, 10
_SLICE = 500_000
_INSTALL = """
from datetime import UTC, datetime
from acknowledgement_centre.simulator import railway
from sectors.plan import publishing
from sectors.plan.drafting import review
from sectors.plan.models import Publication
at = datetime(2000, 1, 1, tzinfo=UTC)
content = railway.install(railway.national(4000, 3000), at)
plan = publishing.freeze(content, review.check("bench", content), "bench", "Simulated", at)
Publication.objects.create(plan=plan, effective_at=at, created_at=at, actor="bench")
"""
# A call every 5 minutes, back from 2025. Without triggers, nothing is queued for the interpreter.
_LOAD = f"""
    SET session_replication_role = replica;
    CREATE TEMP TABLE made AS
    SELECT id, call, id = call AS first, hash, (3184000000 + hash % {RADIOS})::text AS msisdn,
        (areas ->> (abs(hashint8(call)::bigint) % area_count)::int) || '299' AS gc_ref,
        timestamptz '2025-01-01' - call / {PER_CALL} * interval '5 min' AS at
    FROM generate_series({{first}}, {{last}}) id,
        (SELECT jsonb_agg(number) AS areas, count(*) AS area_count FROM numbering_area) known,
        LATERAL (SELECT id - (id - 1) % {PER_CALL} AS call, abs(hashint8(-id)::bigint) AS hash) own;
    INSERT INTO confirmations_message (id, received_at, transport, peer, msisdn, raw, answer, fault)
    SELECT id, at + interval '50 s', 'http', 'bench', msisdn, '', 'ACK', '' FROM made;
    INSERT INTO calls_attempt (message_id, confirmation_id) SELECT id, id FROM made;
    INSERT INTO calls_confirmation (id, call_id, msisdn, role, t_dur, t_rel, pl_call, cause, gc_ref,
        fnr, erec_sect_id, erec_u_meth, erec_v_stat, erec_join, erec_provisional,
        received_at, started_at, ended_at, doubts, attempt_count, origin)
    SELECT id, call, msisdn, CASE WHEN first THEN 'initiator' ELSE 'receiver' END, 300, 200, 5,
        CASE WHEN hash % 997 = 0 THEN 1 WHEN hash % 101 = 0 THEN 2
            WHEN hash % 31 = 0 THEN 16 ELSE 0 END, gc_ref,
        CASE WHEN hash % 7 = 0 THEN '0313' || (91840000 + hash / 7 % {RADIOS})
            ELSE '0312' || lpad((1 + hash / 7 % {TRAINS})::text, 5, '0') END || '01',
        ARRAY[1 + hash / 11 % 9], 3, 1, first OR hash % 13 > 0, true,
        at + interval '50 s', at + shift, at + shift + interval '30 s', ARRAY[]::text[], 1,
        CASE WHEN hash % 211 = 0 THEN 'Belgium' ELSE '' END
    FROM made, LATERAL (SELECT hash % 2000 * interval '1 ms' AS shift) own;
    INSERT INTO calls_call (id, gc_ref, started_at, ended_at, times_trusted, pl_call, initiator_id,
        confirmation_count, declined_count, last_received_at, listed_at, episode_from, episode_to)
    SELECT id, gc_ref, at, at + interval '30 s', true, 5, id, {PER_CALL}, 0, at + interval '50 s',
        at, at, at + interval '30 s' FROM made WHERE first
"""
# Rows land all over these two indexes, so building them afterwards is much quicker.
_SCATTERED = """
    SELECT indexname, indexdef FROM pg_indexes
    WHERE indexname IN ('confirmation_by_radio', 'confirmation_by_number')
"""


def load(centre: Centre, present: int, wanted: int) -> None:
    """Adds older calls until there are `wanted` confirmations."""
    if not present:
        centre.run("shell", "-c", _INSTALL)
    indexes = dict(centre.sql(_SCATTERED))
    centre.sql(f"DROP INDEX {', '.join(indexes)}")
    for done in range(present, wanted, _SLICE):
        centre.sql(_LOAD.format(first=done + 1, last=min(done + _SLICE, wanted)))
    with ThreadPoolExecutor() as pool:
        list(pool.map(centre.sql, indexes.values()))
    centre.sql("VACUUM ANALYZE")
    if (stored := centre.sql("SELECT count(*) FROM calls_confirmation")) != [(wanted,)]:
        raise RuntimeError(f"Loaded {wanted} confirmations; found {stored}.")
