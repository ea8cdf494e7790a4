from itertools import combinations, product

from hypothesis import given, settings
from hypothesis import strategies as st

from numbering.international import amni_rivals
from numbering.international.colouring import colour

NODES = range(6)
PAIRS = list(combinations(NODES, 2))


def graph(edges):
    return {n: {m for edge in edges if n in edge for m in edge} - {n} for n in NODES}


@settings(max_examples=150)
@given(
    st.sets(st.sampled_from(PAIRS)),
    st.dictionaries(st.sampled_from(NODES), st.integers(0, 2)),
    st.lists(st.integers(1, 9), min_size=6, max_size=6),
)
def test_the_search_finds_what_brute_force_finds(edges, current, prices):
    def price(digits):
        return sum(prices[n] for n in current if digits[n] != current[n])

    valid = [d for d in product(range(3), repeat=6) if all(d[a] != d[b] for a, b in edges)]
    found = colour(graph(edges), current, dict(enumerate(prices)), digits=3)
    assert found.proven
    if valid:
        assert tuple(found.digits[n] for n in NODES) in valid
        assert price(found.digits) == min(map(price, valid))
    else:
        assert found.digits is None


@given(st.sets(st.sampled_from(PAIRS)))
def test_rivals_are_those_whose_numbers_could_land_in_one_network(edges):
    borders = graph(edges)
    rivals = amni_rivals.rivals(borders)
    for a, b in PAIRS:
        assert (b in rivals[a]) == bool((borders[a] | {a}) & (borders[b] | {b}))


def test_a_search_that_runs_out_of_steps_claims_nothing():
    found = colour(graph(PAIRS), {}, {}, budget=3)
    assert (found.digits, found.proven) == (None, False)
