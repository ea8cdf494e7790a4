"""What happens in each case. All of it is invented. No Django, no I/O."""

from collections.abc import Callable
from dataclasses import replace

from acknowledgement_centre.simulator.staging.stage import LEAD, Stage
from acknowledgement_centre.simulator.world import BRANCH, FREIGHT, MAIN, switch

_CALL, _AFTERWARDS = 45, 40  # seconds; radios wait up to 30 s before they confirm
_HOURS_LATE = 5.5 * 3600


def _wrong_kind_of_call(stage: Stage) -> None:
    """Two trains meet on a single track, and the dispatcher calls the trackside staff."""
    stage.train(8101, BRANCH, 38_500)
    stage.train(8102, BRANCH, 42_500, backwards=True)
    stage.run(LEAD)
    now, dispatcher = stage.world.now, "03171020101"
    stage.reports += [
        switch.report("start", "10201569", now, fnr=dispatcher),
        switch.report("end", "10201569", now + _CALL, fnr=dispatcher),
    ]
    stage.run(_CALL + _AFTERWARDS)


def _silent_train(stage: Stage) -> None:
    caller = stage.train(8201, MAIN, 17_000)
    stage.train(8202, MAIN, 21_000, backwards=True)
    silent = stage.train(8203, MAIN, 14_000)
    stage.run(LEAD)
    silent.has_radio = False
    stage.world.raise_call(caller, _CALL, "10102")
    stage.run(_CALL + _AFTERWARDS)


def _just_outside(stage: Stage) -> None:
    """The third train runs towards the caller, and enters the area after the call."""
    caller = stage.train(8301, FREIGHT, 10_000)
    stage.train(8302, FREIGHT, 6_000)
    stage.train(8303, FREIGHT, 18_000, backwards=True)
    stage.run(LEAD)
    stage.world.raise_call(caller, _CALL, "10301")
    stage.run(_CALL + _AFTERWARDS)


def _early_leaver(stage: Stage) -> None:
    caller = stage.train(8401, MAIN, 37_000)
    stage.train(8402, MAIN, 42_000, backwards=True)
    leaver = stage.train(8403, MAIN, 34_500)
    stage.train(8404, FREIGHT, 37_000)  # on the parallel line, which eREC spares
    stage.run(LEAD)
    stage.world.raise_call(caller, _CALL, "10104")
    stage.run(12)
    stage.world.leave(leaver)
    stage.run(_CALL + _AFTERWARDS)


def _hours_late(stage: Stage) -> None:
    caller = stage.train(8501, MAIN, 4_000)
    stage.train(8502, MAIN, 9_000, backwards=True)
    late = stage.train(8503, MAIN, 2_000)
    stage.run(LEAD)
    stage.world.raise_call(caller, _CALL, "10101")
    stage.run(_CALL + _AFTERWARDS)
    sent = stage.network.confirmations
    for place, attempt in enumerate(sent):
        if attempt.msisdn == late.msisdn:
            report = replace(attempt.report, t_rel=attempt.report.t_rel + round(10 * _HOURS_LATE))
            sent[place] = replace(attempt, report=report, at=attempt.at + _HOURS_LATE)


def _border_crossing(stage: Stage) -> None:
    """The third train confirms to the neighbour (FFFS for GSM-R border crossing, 2.3 and 2.4)."""
    caller = stage.train(8601, MAIN, 59_200)
    stage.train(8602, MAIN, 61_800, backwards=True)
    stage.train(8603, MAIN, 61_700)
    stage.run(LEAD)
    stage.world.raise_call(caller, _CALL, "91001")
    stage.run(_CALL + _AFTERWARDS)


# With the minutes since each call. They lie apart, so that no train is in another's case.
_CASES: tuple[tuple[Callable[[Stage], None], int], ...] = (
    (_wrong_kind_of_call, 3),
    (_silent_train, 7),
    (_just_outside, 11),
    (_early_leaver, 15),
    (_border_crossing, 19),
    (_hours_late, 333),
)
RECENT = 25 * 60  # seconds that the cases keep for themselves


def played(now: float) -> list[Stage]:
    stages = []
    for case, minutes in _CASES:
        stages.append(Stage(now - 60 * minutes))
        case(stages[-1])
    return stages
