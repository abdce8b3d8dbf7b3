from collections import Counter
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from speller.layout import Key, Page, load_layout
from speller.paradigms import PATTERNS
from speller.paradigms.patterns import SAFE_GAP_S

INTERVAL_S = 0.125


def grid(rows, columns):
    return Page("grid", tuple(tuple(Key(f"{r},{c}", "x") for c in range(columns)) for r in range(rows)))


def flashes(name, page, count, *, seed=0, belief=None):
    belief = belief or {key.name: 1 / len(page.keys) for key in page.keys}
    pattern = PATTERNS[name].pattern(page, belief, np.random.default_rng(seed), interval_s=INTERVAL_S)
    return [pattern.next(belief) for _ in range(count * pattern.repetition)]


@given(st.integers(0, 1000))
def test_each_repetition_flashes_every_row_and_column_and_none_twice_running(seed):
    shown = flashes("rows", grid(6, 6), 5, seed=seed)
    for start in range(0, 60, 12):
        assert set(Counter(key for group in shown[start : start + 12] for key in group).values()) == {2}
    assert all(one != other for one, other in pairwise(shown))
    assert shown[:12] != shown[12:24]


@given(st.integers(0, 1000), st.integers(4, 9), st.integers(4, 9))
def test_a_checkerboard_never_lights_neighbours_together_nor_a_key_twice_running(seed, rows, columns):
    shown = flashes("checkerboard", grid(rows, columns), 3, seed=seed)
    for group in shown:
        cells = [np.array(key.split(","), int) for key in group]
        assert all(abs(one - other).sum() > 1 for one, other in combinations(cells, 2))
    assert not any(set(one) & set(other) for one, other in pairwise(shown))


@pytest.mark.parametrize("name", ["rows", "checkerboard", "adaptive"])
@given(seed=st.integers(0, 1000), rows=st.integers(1, 8), columns=st.integers(2, 8))
def test_any_two_keys_of_any_page_can_be_told_apart(name, seed, rows, columns):
    page = grid(rows, columns)
    shown = flashes(name, page, 4, seed=seed)
    signatures = {tuple(key.name in group for group in shown) for key in page.keys}
    assert len(signatures) == len(page.keys)
    assert all(map(any, signatures))
    assert all(shown)


@given(st.integers(0, 1000))
def test_the_adaptive_pattern_favours_likely_keys_mostly_keeps_rivals_apart_and_leaves_a_safe_gap(seed):
    page = grid(6, 6)
    belief = {key.name: 0.1 / 34 for key in page.keys} | {"0,0": 0.45, "0,1": 0.45}
    shown = flashes("adaptive", page, 10, seed=seed, belief=belief)
    counts = Counter(key for group in shown for key in group)
    assert counts["0,0"] > np.median(list(counts.values()))
    rivals_lit = Counter(len({"0,0", "0,1"} & set(group)) for group in shown)
    assert rivals_lit[1] > rivals_lit[2]
    for key in belief:
        places = [index for index, group in enumerate(shown) if key in group]
        assert min(np.diff(places)) * INTERVAL_S >= SAFE_GAP_S


def test_while_a_press_may_come_one_of_two_rivals_mostly_waits():
    page = grid(6, 6)
    belief = {key.name: 0.1 / 34 for key in page.keys} | {"0,0": 0.45, "3,3": 0.45}

    def confusable(*, expects_press):
        pattern = PATTERNS["adaptive"].pattern(page, belief, np.random.default_rng(0), interval_s=INTERVAL_S)
        pattern.expects_press = expects_press
        shown = [pattern.next(belief) for _ in range(120)]
        one, other = (np.flatnonzero([key in group for group in shown]) for key in ("0,0", "3,3"))
        assert min(len(one), len(other)) >= 5
        return np.mean(abs(one[:, None] - other).min(axis=1) * INTERVAL_S < 0.3)

    assert confusable(expects_press=True) < 0.2 < 0.6 < confusable(expects_press=False)


def test_the_centre_shows_single_keys_the_likely_ones_most_often_and_none_too_soon_again():
    page = grid(6, 6)
    belief = {key.name: 0.4 / 34 for key in page.keys} | {"0,0": 0.4, "0,1": 0.2}
    shown = [key for (key,) in flashes("centre", page, 15, belief=belief)]
    assert [key for key, _ in Counter(shown).most_common(2)] == ["0,0", "0,1"]
    assert set(shown) == set(belief)
    assert min(np.diff(np.flatnonzero(np.array(shown) == "0,0"))) * INTERVAL_S >= SAFE_GAP_S


def test_the_centre_calibrates_as_fast_as_rows_and_its_flashes_do_not_give_the_cue_away():
    page, rng = grid(6, 6), np.random.default_rng(0)
    keys = [key.name for key in page.keys]
    pattern = PATTERNS["centre"].pattern(page, keys, rng, interval_s=INTERVAL_S, cue="2,3")
    counts = Counter(pattern.next({}) for _ in range(pattern.repetition))
    assert (pattern.repetition, counts[("2,3",)], set(counts.values())) == (12, 2, {2})


def test_asleep_there_are_under_three_flashes_a_second_and_a_slower_pace_is_kept():
    layout = load_layout("everyday")
    pace = PATTERNS["rows"].pace
    assert pace(layout.first, 0.083, 0.05) == (0.083, 0.05)
    assert sum(pace(layout.pages["asleep"], 0.083, 0.05)) > 1 / 3
    assert pace(layout.pages["asleep"], 0.083, 1)[1] == 1
