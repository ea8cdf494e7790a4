from datetime import UTC, datetime
from hashlib import sha256

import pytest

from acknowledgement_centre.evidence.wire import record, tree


def tree_hash(leaves):
    """RFC 9162, 2.1.1, as it is written there."""
    if len(leaves) == 1:
        return leaves[0]
    split = 1 << (len(leaves) - 1).bit_length() - 1
    return sha256(b"\1" + tree_hash(leaves[:split]) + tree_hash(leaves[split:])).digest()


def test_a_proof_leads_to_the_root_of_the_standard_from_its_own_place_alone():
    for count in range(1, 35):
        leaves = [sha256(bytes([n])).digest() for n in range(count)]
        built = tree.Tree(leaves)
        assert built.root == tree_hash(leaves)
        for index, leaf in enumerate(leaves):
            path = built.path(index)
            roots = [tree.root_from(leaf, at, count, path) for at in range(-1, count + 1)]
            assert [at - 1 for at, root in enumerate(roots) if root == built.root] == [index]
            assert tree.root_from(leaf, index, count, [*path, leaf]) is None


MESSAGE = {
    **dict.fromkeys(record.COLUMNS, ""),
    "id": 7,
    "received_at": datetime(2000, 1, 1, 0, 0, 1, tzinfo=UTC),
    "stored_at": datetime(1999, 12, 31, 23, 59, 59, 999999, UTC),
    "peer": "é",
    "uui": None,
    "raw": b"\1",
}


def test_version_1_of_the_encoding_never_changes():
    encoding = bytes.fromhex(
        "00000008 0000000000000007 00000008 00000000000f4240 00000008 ffffffffffffffff"
        "00000000 00000002 c3a9 00000000 ffffffff 00000000 00000000 00000000 00000000 00000001 01"
    )
    assert record.digest(MESSAGE) == sha256(encoding).digest()


@pytest.mark.parametrize("other", [{"raw": "0 1"}, {"id": True}, {"peer": None}, {"more": 1}])
def test_a_message_has_one_form_in_json(other):
    assert record.from_json(record.to_json(MESSAGE)) == MESSAGE
    with pytest.raises((ValueError, TypeError)):
        record.from_json(record.to_json(MESSAGE) | other)
