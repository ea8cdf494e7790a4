from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.viewsets import GenericViewSet

from ac_core.api.fields import AnyTimeField
from numbering.api.tracked import AN_ID, PlanningView, parameter
from sectors.plan import approvals, in_force, publishing
from sectors.plan.api import plan_responses as answers
from sectors.plan.api import plan_serializers as shapes
from sectors.plan.content import Content
from sectors.plan.drafting import bulk_edits, draft, review
from sectors.plan.models import Plan

_SIDE = "A plan's number, or `draft`. By default"


class PlanViewSet(PlanningView, GenericViewSet):
    """The draft, and the plans that were published from it."""

    queryset = Plan.objects.order_by("-id").prefetch_related("publications")
    serializer_class = shapes.PlanSerializer
    lookup_value_regex = AN_ID
    filter_backends = []

    @extend_schema(
        parameters=[OpenApiParameter("at", str, description="Only the plan in force at this time.")]
    )
    def list(self, request: Request) -> Response:
        """The draft, then the plans from the newest."""
        if at := parameter(request, "at", AnyTimeField()):
            plan = in_force.recorded_plan_at(at)
            return Response({"results": answers.of_plans([plan] if plan else []), "next": None})
        pages: Any = self.paginator
        room, plans = pages.get_page_size(request), self.get_queryset()
        start = parameter(request, "cursor", serializers.IntegerField(min_value=1))
        results = [] if start else [answers.of_draft(draft.snapshot())]
        room -= len(results)
        found = [*(plans.filter(pk__lte=start) if start else plans)[: room + 1]]
        url = request.build_absolute_uri()
        following = replace_query_param(url, "cursor", found[room].pk) if found[room:] else None
        return Response({"results": results + answers.of_plans(found[:room]), "next": following})

    @extend_schema(responses=shapes.PlanDetailSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        plan = self.get_object()
        details = answers.details(in_force.content_of(plan), plan.warnings)
        approved = {"approved_by": [approval.actor for approval in approvals.of_plan(plan)]}
        return Response(answers.of_plan(plan) | details | approved)

    @extend_schema(responses=shapes.PlanDetailSerializer)
    @action(detail=False, url_path="draft")
    def read_draft(self, request: Request) -> Response:
        answer = answers.of_draft(draft.snapshot(), whole=True)
        approved = [approval.actor for approval in approvals.of_draft(answer["digest"])]
        return Response(answer | {"approved_by": approved})

    @extend_schema(request=None, responses=shapes.DraftCheckSerializer)
    @action(["post"], detail=False, url_path="draft/check")
    def check(self, request: Request) -> Response:
        return Response(_checked(review.check(self._actor)))

    @extend_schema(request=None, responses=shapes.AssignedSerializer)
    @action(["post"], detail=False, url_path="draft/assign")
    def assign(self, request: Request) -> Response:
        """Gives every sector an identity. With an `obstacle`, nothing is changed."""
        done = bulk_edits.assign_identities(self._actor)
        changed = [
            {"id": sector.id, "name": sector.name, "before": sector.identity, "after": identity}
            for sector, identity in done.changed
        ]
        obstacle = {"message": done.obstacle, "sectors": [sector.id for sector in done.culprits]}
        return Response({"changed": changed, "obstacle": obstacle if done.obstacle else None})

    @action(
        ["post"], detail=False, url_path="draft/reasons", serializer_class=shapes.ReasonsSerializer
    )
    def reasons(self, request: Request) -> Response:
        """Records one reason for the warnings named, or else for all that have none."""
        asked = self._asked()
        return Response({"recorded": review.explain(asked.pop("reason"), self._actor, **asked)})

    @action(
        ["post"], detail=False, url_path="draft/approve", serializer_class=shapes.ApprovalSerializer
    )
    def approve(self, request: Request) -> Response:
        """Approves the draft with this digest, for another planner to publish."""
        approval = approvals.approve(self._actor, self._asked()["digest"])
        return Response(shapes.ApprovalSerializer(approval).data)

    @extend_schema(responses={200: shapes.PublishedSerializer, 201: shapes.PublishedSerializer})
    @action(
        ["post"], detail=False, url_path="draft/publish", serializer_class=shapes.PublishSerializer
    )
    def publish(self, request: Request) -> Response:
        """Checks the draft and publishes it. If the check blocks it, 409 has the findings."""
        try:
            done = publishing.publish(self._actor, **self._asked())
        except publishing.Blocked as blocked:
            return Response({"detail": str(blocked)} | _checked(blocked.review), 409)
        answer = answers.of_plan(done.publication.plan) | {"changed": done.changed}
        return Response(answer, 201 if done.changed else 200)

    @action(
        ["post"], detail=False, url_path="draft/restore", serializer_class=shapes.RestoreSerializer
    )
    def restore(self, request: Request) -> Response:
        """Makes the draft's sectors those of a plan."""
        plan = _plan(self._asked()["plan"], "plan")
        return Response(bulk_edits.restore_sectors(plan, self._actor)._asdict())

    @extend_schema(responses=shapes.PlanSerializer)
    @action(["post"], detail=False, serializer_class=shapes.RollBackSerializer)
    def rollback(self, request: Request) -> Response:
        """Puts an earlier plan in force now, and cancels any schedule."""
        done = publishing.roll_back(self._actor, **self._asked())
        return Response(answers.of_plan(done.publication.plan))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancels a scheduled plan."""
        plan = get_object_or_404(Plan, pk=pk)
        publishing.cancel(plan, self._actor)
        return Response(answers.of_plan(plan))

    @extend_schema(
        parameters=[
            OpenApiParameter("from", str, description=f"{_SIDE} the plan in force."),
            OpenApiParameter("to", str, description=f"{_SIDE} the draft."),
        ],
        responses=shapes.PlanDifferenceSerializer,
    )
    @action(detail=False)
    def difference(self, request: Request) -> Response:
        old = self._side("from") or in_force.content_of(in_force.plan_at())
        return Response(answers.of_difference(old, self._side("to") or draft.snapshot()))

    @property
    def _actor(self) -> str:
        return self.request.user.get_username()

    def _asked(self) -> dict[str, Any]:
        """Validates the body.

        Unknown fields are refused, so that a misspelt `at` does not publish now.
        """
        serializer: Any = self.get_serializer(data=self.request.data)
        serializer.is_valid(raise_exception=True)
        if unknown := set(self.request.data) - set(serializer.fields):
            raise ValidationError({min(unknown)[:40]: ["There is no such field."]})
        return dict(serializer.validated_data)

    def _side(self, name: str) -> Content | None:
        if self.request.query_params.get(name) == "draft":
            return draft.snapshot()
        number = parameter(self.request, name, serializers.IntegerField())
        return None if number is None else in_force.content_of(_plan(number, name))


def _plan(number: int, field: str) -> Plan:
    if plan := Plan.objects.filter(pk=number).first():
        return plan
    raise ValidationError({field: [f"There is no plan {number}."]})


def _checked(found: review.Review) -> dict[str, Any]:
    names = ("digest", "at", "actor", "publishable", "findings")
    return {name: getattr(found, name) for name in names}
