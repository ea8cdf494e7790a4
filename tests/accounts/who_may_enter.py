"""Who may enter each route. It names roles, and so does not follow the permissions in the source.

A row is (routes, who may read, who may write). `#` stands for an argument and `*` for anything.
The first row that matches counts. A page that only shows takes a POST as a GET, from its readers.
"""

ADMIN = {"admin"}
DISPATCHERS = {"dispatcher", "admin"}
ANALYSTS = {"analyst", "admin"}
PLANNERS = {"planner", "admin"}
GATEWAYS = {"gateway", "admin"}
WALLS = {"wall"}
WATCHERS = DISPATCHERS | ANALYSTS | WALLS
STAFF = WATCHERS | PLANNERS
ANY_ROLE = STAFF | GATEWAYS
LOGGED_IN = ANY_ROLE | {"no role"}
EVERYONE = LOGGED_IN | {"stranger"}
NOBODY = set()


def _under(prefix, names):
    return " ".join(prefix + name for name in names.split())


def _api(names):
    return _under("/api/v1/", names)


TABLE = [
    ("/login/ /logout/ /sso/* /healthz", EVERYONE, EVERYONE),
    ("/password/", LOGGED_IN - WALLS, LOGGED_IN - WALLS),
    ("/desk/", NOBODY, WATCHERS - WALLS),
    ("/desk/renew-login/ /desk/logged-in/", WATCHERS, WATCHERS),
    ("/ /api/schema/ /api/docs/", LOGGED_IN, LOGGED_IN),
    ("/metrics", LOGGED_IN, LOGGED_IN),
    ("/status/*", STAFF, STAFF),
    (_api("status/*"), STAFF, NOBODY),
    ("/access/*", ADMIN, ADMIN),
    (_api("users/* tokens/* access-changes/"), ADMIN, ADMIN),
    ("/calls/#/acknowledge/ /calls/#/notes/ /desk/acknowledge-alarms/", DISPATCHERS, DISPATCHERS),
    ("/shift-log/entries/ /test-calls/#/*", DISPATCHERS, DISPATCHERS),
    ("/test-calls/", WATCHERS, DISPATCHERS),
    ("/calls/* /confirmations/* /messages/* /unreadable/ /shift-log/", WATCHERS, WATCHERS),
    ("/analysis/* /evidence/*", ANALYSTS, ANALYSTS),
    ("/control-areas/?*", PLANNERS, PLANNERS),
    (_under("/numbering/*/", "add/ new/ edit/ delete/ import/ ours/ apply/"), PLANNERS, PLANNERS),
    (_under("/numbering/", "*/allocate/ */mscs/#/ codes/#/ */reservations/#/"), PLANNERS, PLANNERS),
    (
        _under("/sectors/", "import/* draft/proposal/ */rollback/ */cancel/ */restore/"),
        PLANNERS,
        PLANNERS,
    ),
    (_under("/broadcast/", "retry/ controllers/?* */add/ schedules/#/?*"), PLANNERS, PLANNERS),
    ("/trains/registrations/* /trains/import/locations/", PLANNERS, PLANNERS),
    ("/trains/import/timetable/", PLANNERS, PLANNERS),
    ("/trains/import/positions/", ANALYSTS, ANALYSTS),
    (_api("positions/import/"), ANALYSTS, ANALYSTS),
    (_api("timetable/s* timetable/t* trains-by-number/"), STAFF, PLANNERS),
    ("/sectors/plans/assumption/ /api/v1/plan-assumptions/", STAFF, ANALYSTS),
    ("/sectors/draft/ /trains/settings/", STAFF, PLANNERS),
    ("/control-areas/ /numbering/* /sectors/* /broadcast/* /trains/*", STAFF, STAFF),
    (_api("confirmations/import/ confirmations/exchange/ recorders/*"), ANALYSTS, ANALYSTS),
    (_api("*/import/"), PLANNERS, PLANNERS),
    (_api("incidents/* corrections/*"), ANALYSTS, ANALYSTS),
    (_api("search/* statistics/ evidence/*"), ANALYSTS, NOBODY),
    (_api("confirmations/#/messages/"), WATCHERS, NOBODY),
    (_api("confirmations/* call-events/*"), WATCHERS, GATEWAYS),
    (_api("calls/* messages/* shift-log/*"), WATCHERS, NOBODY),
    (_api("notes/* alarms/* test-calls/*"), WATCHERS, DISPATCHERS),
    (_api("positions/ ussd/ ussd/updates/#/result/"), NOBODY, GATEWAYS),
    (_api("registrations/*"), WATCHERS, PLANNERS),
    (_api("group-call-areas/compare/"), NOBODY, STAFF),
    (_api("networks/* mscs/* numbers/* national-codes/* group-call-areas/*"), STAFF, PLANNERS),
    (_api("reservations/* changes/* plan-check/ amni-proposal/ border-*"), STAFF, PLANNERS),
    (_api("cells/* tracks/* balises/* sectors/* plans/* map/* who-would-stop/"), STAFF, PLANNERS),
    (_api("control-areas/* bscs/* broadcast* radios/* ussd/* erec-settings/"), STAFF, PLANNERS),
]
