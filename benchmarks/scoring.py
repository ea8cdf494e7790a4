"""Runs a trial of withheld fixes against the centre, and counts how often it was right."""

from dataclasses import dataclass, field
from typing import NamedTuple

from django.db import transaction

from benchmarks import staging
from benchmarks.ground import StagedCall
from benchmarks.withholding import Case, Trial
from sectors.plan.content import Content


class Judged(NamedTuple):
    call: StagedCall
    case: Case
    said: staging.Said


@dataclass
class Score:
    inside: list[Judged] = field(default_factory=list)
    outside: list[Judged] = field(default_factory=list)

    @property
    def missed(self) -> list[Judged]:
        return [each for each in self.inside if each.said.absent]

    @property
    def accused(self) -> list[Judged]:
        return [each for each in self.outside if each.said.accused]

    @property
    def definite_share(self) -> float:
        """Nobody confirms, so the one right and definite verdict inside is "no confirmation"."""
        return sum(each.said.accused for each in self.inside) / max(len(self.inside), 1)

    @property
    def doubted_share(self) -> float:
        """Of the trains outside, those that a dispatcher would have to ring all the same."""
        doubted = sum(not (each.said.absent or each.said.accused) for each in self.outside)
        return doubted / max(len(self.outside), 1)


def score(trial: Trial, plan: Content) -> Score:
    """Leaves the database as empty as it found it."""
    result, calls = Score(), list(trial.calls)
    with transaction.atomic():
        staging.publish(plan)
        staging.store_positions(report for reports in trial.feed.values() for report in reports)
        for call, said in zip(calls, staging.verdicts(calls), strict=True):
            for case in trial.calls[call]:
                judged = Judged(call, case, said.get(case.truth.train_number, staging.Said()))
                (result.inside if case.depth > 0 else result.outside).append(judged)
        transaction.set_rollback(True)
    return result
