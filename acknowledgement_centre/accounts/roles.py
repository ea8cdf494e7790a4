"""The roles, and what each may do.

A view names a permission such as "accounts.watch". Names are plain strings, so the lower packages
guard their views without importing this one.
"""

from django.db import models

WATCH = "accounts.watch"  # see calls and confirmations
ANNOTATE = "accounts.annotate"  # acknowledge calls and write notes
ANALYSE = "accounts.analyse"  # search, import and export evidence
READ_PLAN = "accounts.read_plan"  # see numbering, sectors and broadcasts
PLAN = "accounts.plan"  # edit them
DELIVER = "accounts.deliver"  # hand in what the network reports
ADMINISTER = "accounts.administer"


class Role(models.TextChoices):
    DISPATCHER = "dispatcher"
    ANALYST = "analyst"
    PLANNER = "planner"
    GATEWAY = "gateway"
    ADMIN = "admin"
    WALL = "wall", "Wall screen"


PERMISSIONS: dict[str, frozenset[str]] = {
    Role.DISPATCHER: frozenset({WATCH, ANNOTATE, READ_PLAN}),
    Role.ANALYST: frozenset({WATCH, ANALYSE, READ_PLAN}),
    Role.PLANNER: frozenset({READ_PLAN, PLAN}),
    Role.GATEWAY: frozenset({DELIVER}),
    Role.ADMIN: frozenset({WATCH, ANNOTATE, ANALYSE, READ_PLAN, PLAN, DELIVER, ADMINISTER}),
    Role.WALL: frozenset({WATCH, READ_PLAN}),
}
