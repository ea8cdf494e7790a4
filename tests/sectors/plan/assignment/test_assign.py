import random
from dataclasses import replace
from itertools import combinations, product

import numpy as np

from acknowledgement_centre.simulator import railway
from sectors.plan.assignment import assign, obstacles
from sectors.plan.content import PlannedCell
from tests.sectors.plan.checks.plans import area, cell, faults, plan, sector


def _sharing(count, pairs, draft=()):
    """A plan in which each pair of sectors shares a cell of its own."""
    pairs, draft = list(pairs), dict(draft)
    return plan(
        *(PlannedCell(n, "", 1, n) for n in range(len(pairs))),
        *(
            sector(s, draft.get(s), (n for n, pair in enumerate(pairs) if s in pair))
            for s in range(count)
        ),
    )


def _with(content, identities):
    sectors = {k: s._replace(identity=identities.get(k)) for k, s in content.sectors.items()}
    return replace(content, sectors=sectors)


def _changes(identities, before):
    return sum(identities[s] != identity for s, identity in before.items())


def _wishes(chance, count, highest):
    return {s: chance.randint(1, highest) for s in range(count) if chance.random() < 0.8}


def test_no_assignment_changes_fewer_published_identities_and_then_fewer_of_the_draft():
    every = np.array(list(product(range(1, 10), repeat=5))).T
    for seed in range(150):
        chance = random.Random(seed)
        pairs = [pair for pair in combinations(range(5), 2) if chance.random() < 0.6]
        published, draft = _wishes(chance, 5, 3), _wishes(chance, 5, 3)
        costs = 10 * _changes(every, published) + _changes(every, draft)
        costs += 1000 * sum(every[a] == every[b] for a, b in pairs)
        result = assign(_sharing(5, pairs, draft), published)
        got = result.identities
        assert all(got[a] != got[b] for a, b in pairs)
        assert 10 * _changes(got, published) + _changes(got, draft) == costs.min()
        assert result.changed == tuple(s for s in range(5) if got[s] != draft.get(s))


def test_twelve_sectors_keep_as_many_published_identities_as_any_subset_can():
    for seed in range(40):
        chance = random.Random(seed)
        pairs = [pair for pair in combinations(range(12), 2) if chance.random() < 0.35]
        # With at most eight rivals each, whoever gives way always finds an identity.
        pairs = [p for p in pairs if all(sum(s in q for q in pairs) < 9 for s in p)]
        published = {s: chance.randint(1, 2) for s in range(12)}
        clashes = [1 << a | 1 << b for a, b in pairs if published[a] == published[b]]
        fewest = min(m.bit_count() for m in range(1 << 12) if all(m & c for c in clashes))
        got = assign(_sharing(12, pairs, published), published).identities
        assert all(got[a] != got[b] for a, b in pairs)
        assert _changes(got, published) == fewest


def _fewest_identities(count, pairs):
    """By inclusion and exclusion over every subset of the sectors."""
    rivals = [sum(1 << a | 1 << b for a, b in pairs if s in (a, b)) | 1 << s for s in range(count)]
    free = [1]
    for subset in range(1, 1 << count):
        s = subset.bit_length() - 1
        free.append(free[subset ^ 1 << s] + free[subset & ~rivals[s]])
    signs = [(-1) ** (count - subset.bit_count()) for subset in range(1 << count)]
    return next(k for k in range(1, 99) if sum(s * n**k for s, n in zip(signs, free, strict=True)))


def test_there_is_an_obstacle_exactly_when_nine_cannot_do():
    outcomes = set()
    for seed in range(30):
        chance = random.Random(seed)
        pairs = [pair for pair in combinations(range(12), 2) if chance.random() < 0.94]
        result = assign(_sharing(12, pairs), _wishes(chance, 12, 9))
        assert bool(result.obstacle) == (_fewest_identities(12, pairs) > 9)
        if result.obstacle:
            shown = [pair for pair in pairs if set(pair) <= set(result.obstacle.sectors)]
            assert result.obstacle.proven
            assert _fewest_identities(12, shown) > 9
        else:
            assert all(result.identities[a] != result.identities[b] for a, b in pairs)
        outcomes.add(bool(result.obstacle))
    assert outcomes == {True, False}


def _wheel():
    """A ring of five needs three identities, and a hub of seven that touches it all needs seven."""
    ring = [(n, (n + 1) % 5) for n in range(5)]
    tail = [(n, n + 1) for n in range(11, 39)]
    return _sharing(40, [*ring, *((a, b) for b in range(5, 12) for a in range(b)), *tail], {0: 4})


def test_an_obstacle_names_only_the_sectors_that_cause_it_and_changes_nothing():
    result = assign(_wheel(), {})
    assert (result.obstacle.sectors, result.obstacle.proven) == (tuple(range(12)), True)
    assert (result.identities, result.changed) == ({0: 4}, ())


def test_a_search_that_gives_up_does_not_claim_a_proof(monkeypatch):
    monkeypatch.setattr(obstacles, "_WORK", 20)
    obstacle = assign(_wheel(), {}).obstacle
    assert not obstacle.proven
    assert "not proven" in obstacle.message


def test_exhaustive_search_removes_the_clashes_that_the_quick_search_leaves(monkeypatch):
    monkeypatch.setattr("sectors.plan.assignment.shake", lambda *_: None)
    for seed in range(10):
        chance = random.Random(seed)
        pairs = [(a, b) for a, b in combinations(range(24), 2) if (a - b) % 9]
        pairs = chance.sample(pairs, 220)
        got = assign(_sharing(24, pairs), _wishes(chance, 24, 9)).identities
        assert all(got[a] != got[b] for a, b in pairs)


def test_ten_sectors_in_one_area_are_an_obstacle_that_names_the_area():
    rows = [*map(cell, range(14)), *(sector(n, None, [n]) for n in range(14)), area(7, range(12))]
    obstacle = assign(plan(*rows), {}).obstacle
    assert obstacle.sectors == tuple(range(10))
    assert "group call area 10007 has 12 sectors" in obstacle.message


def test_ten_sectors_that_are_merely_near_each_other_leave_one_warning():
    content = plan(*map(cell, range(10)), *(sector(n, 1, [n]) for n in range(10)))
    (warning,) = faults(_with(content, assign(content, {}).identities))
    assert (warning.code, len(warning.sectors)) == ("reused-nearby", 2)


def test_a_railway_assigned_from_nothing_has_no_fault_and_then_stays_as_it_is():
    blank = _with(railway.national(cells=400, sectors=300, seed=1), {})
    identities = assign(blank, {}).identities
    assert faults(_with(blank, identities)) == []
    assert assign(_with(blank, identities), identities).changed == ()


def test_the_order_of_the_sectors_does_not_matter():
    content = _with(railway.demo(), dict.fromkeys(railway.demo().sectors, 1))
    backwards = replace(content, sectors=dict(reversed(content.sectors.items())))
    assert assign(backwards, {}) == assign(content, {})


def test_a_spoiled_draft_goes_back_to_the_published_identities():
    content = railway.demo()
    published = {s.id: s.identity for s in content.sectors.values()}
    assert assign(_with(content, dict.fromkeys(published, 1)), published).identities == published
