"""A bundle names the rules that judged it, so other findings need another version."""

import json
import re
from hashlib import sha256
from pathlib import Path

import acknowledgement_centre
from acknowledgement_centre.analysis.recomputation import findings, grounds
from acknowledgement_centre.calls.reconstruction import Verdict
from tests.analysis.bundles.corpus import Case

# Add a line for each version. Once a version is released, its line never changes.
DIGESTS = {
    1: "640d20f85cd4904c",
}


def test_other_findings_need_another_version_of_the_rules():
    found = [findings.of(call) for seed in range(60) for call in Case(seed).judge()]
    labels = {verdict.value: verdict.label for verdict in Verdict}  # a report is searched for them
    assert {radio["verdict"] for call in found for radio in call["radios"]} == set(labels)
    digest = sha256(json.dumps([found, labels], sort_keys=True).encode()).hexdigest()[:16]
    assert DIGESTS.get(findings.RULES) == digest, (
        f"The same records now give other findings. Raise findings.RULES, and add {digest!r} here."
    )


def test_a_bundle_states_every_setting_by_which_messages_are_read():
    root = Path(acknowledgement_centre.__file__).parent
    readers = [
        *(f"calls/{name}/*.py" for name in ("interpreter", "correlation", "reconstruction")),
        *(f"confirmations/{name}.py" for name in ("erec_layout", "dialling_plan", "*/arrivals")),
        *("calls/call_events.py", "confirmations/delivery.py"),
    ]
    source = "".join(path.read_text() for pattern in readers for path in root.glob(pattern))
    assert set(re.findall(r"settings\.(AC_\w+)", source)) == set(grounds.SETTINGS)
