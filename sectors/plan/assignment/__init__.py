"""Gives every sector an identity from 1 to 9. No Django.

In order of importance: no clash, few identities reused too near, few published identities
changed, few of the draft's own changed.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from sectors.plan.assignment import obstacles
from sectors.plan.assignment.greedy import first_attempt, shake
from sectors.plan.assignment.improve import improve
from sectors.plan.assignment.obstacles import Obstacle
from sectors.plan.assignment.problem import Problem
from sectors.plan.checks.survey import Survey
from sectors.plan.content import Content

__all__ = ["Assignment", "Obstacle", "assign"]


@dataclass(frozen=True, slots=True)
class Assignment:
    """The result of an assignment. With an obstacle, `identities` are the draft's, unchanged."""

    identities: dict[int, int]
    changed: tuple[int, ...]  # the sectors whose identity is not the one they have in the draft
    obstacle: Obstacle | None = None


def assign(content: Content, published: Mapping[int, int]) -> Assignment:
    """`published` gives the identity of each sector in the plan in force."""
    survey = Survey(content)
    draft = {s.id: s.identity for s in content.sectors.values() if s.identity}
    if obstacle := obstacles.overfull(survey):
        return Assignment(draft, (), obstacle)
    problem = Problem.of(survey, published, draft)
    identities = first_attempt(problem)
    shake(problem, identities)
    if obstacle := obstacles.settle(survey, problem, identities):
        return Assignment(draft, (), obstacle)
    improve(problem, identities)
    identities = dict(sorted(identities.items()))
    return Assignment(identities, tuple(s for s in identities if identities[s] != draft.get(s)))
