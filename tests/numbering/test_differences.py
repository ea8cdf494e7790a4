from numbering.models import Change


def shown(kind, before, after):
    change = Change(kind=kind, before=before, after=after)
    return [difference[:3] for difference in change.differences]


def test_the_history_uses_the_words_of_the_form():
    before = {"etcs_mode": "none", "network_a": "Belgium"}
    after = {"etcs_mode": "handover", "network_a": "Germany"}
    assert shown("crossing", before, after) == [
        ("ETCS", "No ETCS level 2 or 3", "ETCS with handover, connecting beyond the border"),
        ("Network A", "Belgium", "Germany"),
    ]
    assert shown("network", None, {"mcc_mnc": "204-21"}) == [("MCC-MNC", "", "204-21")]


def test_a_kind_is_named_in_words():
    assert Change(kind="nationalcode", key="80").subject == "National code 80"
    assert Change(kind="msc", key="Essen").subject == "MSC Essen"
    assert Change(kind="msc", key="MSC Essen").subject == "MSC Essen"


def test_a_model_field_or_choice_that_is_gone_still_reads():
    assert shown("gone", None, {"old_field": 1}) == [("Old field", "", "1")]
    assert shown("crossing", None, {"etcs_mode": "old"}) == [("ETCS", "", "old")]
