"""The permissions that guard planning data. The project maps its roles to these names."""

from django.contrib.auth.decorators import permission_required

READ_PLAN = "accounts.read_plan"
PLAN = "accounts.plan"
ANALYSE = "accounts.analyse"  # also states what held before the first plan

readers = permission_required(READ_PLAN, raise_exception=True)
planners = permission_required(PLAN, raise_exception=True)


class PlanningAccess:
    """Guards API views of planning data."""

    read_permission = READ_PLAN
    write_permission = PLAN
