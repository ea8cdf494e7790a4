"""The geometry of the coverage diagram, to scale, with the border in the middle."""

from collections.abc import Sequence
from typing import Any

from numbering.borders.coverage import Need

_BORDER, _HALF, _TOP, _ROW = 480, 400, 108, 66


def diagram(needs: Sequence[Need], overlap_a: int | None, overlap_b: int | None) -> dict[str, Any]:
    longest = max(need.metres for need in needs)
    # A very long overlap runs off the edge, so that it does not shrink everything else.
    scale = _HALF / min(max(longest, overlap_a or 0, overlap_b or 0), 2 * longest)
    left = _BORDER - min(round((overlap_a or 0) * scale), _BORDER)
    right = _BORDER + min(round((overlap_b or 0) * scale), _BORDER)
    rows = [
        {"need": need, "y": _TOP + place * _ROW, "steps": _steps(need, scale)}
        for place, need in enumerate(needs)
    ]
    return {
        "height": _TOP + len(needs) * _ROW,
        "left": left,
        "right": right,
        "overlap": right - left,
        "b_width": 2 * _BORDER - left,
        "rows": rows,
    }


def _steps(need: Need, scale: float) -> list[dict[str, Any]]:
    """Each step twice: for a train from the left, and mirrored for one from the right."""
    drawn, remaining = [], need.seconds
    per_second = need.metres * scale / need.seconds
    for step in need.steps:
        start, end = round(remaining * per_second), round((remaining - step.seconds) * per_second)
        for x in (_BORDER - start, _BORDER + end):
            width = start - end
            drawn.append({"step": step, "x": x, "width": width, "middle": x + width // 2})
        remaining -= step.seconds
    return drawn
