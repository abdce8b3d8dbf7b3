import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from calibration.decision.carry_over import CarryOver
from calibration.decision.odds import Odds
from calibration.decision.posterior import Posterior
from calibration.decision.response_model import response_sizes
from calibration.decision.score_model import Observed, ScoreModel
from calibration.decision.search_time import TIMES_S, SearchTime
from calibration.decision.stopping_rule import RESTING, StoppingRule, Trial, affordable, resting_in
from drivers.recording import Flash
from tests.simulated import GROUPS

KEYS = "ABCDEF"
MATRIX = dict.fromkeys(sorted({key for group in GROUPS for key in group}), 1.0)

priors = st.fixed_dictionaries({key: st.floats(0, 1) for key in KEYS})
groups = st.sets(st.sampled_from(KEYS)).map(tuple)
trials = st.lists(st.tuples(groups, st.floats()), max_size=30)
models = st.builds(
    ScoreModel,
    st.floats(-5, 5),
    st.floats(0.01, 10),
    st.floats(0, 8),
    st.tuples(st.floats(-0.35, 0.35), st.floats(-0.25, 0.25)),
    st.floats(1, 500),
)


def timed(lit, interval_s=0.133):
    return [Flash(index * interval_s, keys, 0) for index, keys in enumerate(lit)]


def sizes_of(key, lit, interval_s=0.133):
    return response_sizes(np.array([key in keys for keys in lit]), timed(lit, interval_s))


def posterior_of(prior, model, flashes, *more):
    posterior = Posterior(prior, model, *more)
    for flash, (_, score) in zip(timed(keys for keys, _ in flashes), flashes, strict=True):
        posterior.add(flash, score)
    return posterior


def weigh(*arguments):
    return posterior_of(*arguments).odds()


@given(priors, models, trials)
def test_belief_is_a_distribution_whatever_the_scores(prior, model, flashes):
    evidence = weigh(prior, model, flashes)
    assert evidence.belief.min() >= 0
    assert evidence.belief.sum() == pytest.approx(1)
    assert 0 <= evidence.attention(0.1) <= 1


@given(priors, models, trials)
def test_the_order_of_the_keys_does_not_matter(prior, model, flashes):
    backwards = dict(reversed(prior.items()))
    assert weigh(backwards, model, flashes).belief_by_key == pytest.approx(
        weigh(prior, model, flashes).belief_by_key
    )


@given(priors, models, st.lists(groups, max_size=20))
def test_missing_scores_are_no_evidence(prior, model, lit):
    evidence = weigh(prior, model, [(keys, np.nan) for keys in lit])
    assert evidence.belief_by_key == pytest.approx(Odds(prior).belief_by_key)
    assert evidence.log_attention == pytest.approx(0, abs=1e-9)


@given(models, trials)
def test_keys_that_always_flash_together_keep_their_prior_odds(model, flashes):
    together = [((*keys, "Z") if "A" in keys else keys, score) for keys, score in flashes]
    ratios = dict(zip("AZB", weigh(dict.fromkeys("AZB", 1.0), model, together).log_ratios, strict=True))
    assert ratios["A"] == pytest.approx(ratios["Z"])


def test_one_wild_score_counts_no_more_than_a_large_one():
    large, wild = (
        weigh(MATRIX, ScoreModel(separation=1.5), [(GROUPS[0], s)]).belief_by_key for s in (4, 1e9)
    )
    assert large == wild
    assert large["A"] > large["G"]


def spell(rng, rule, target, separation, lit=None):
    """Run one trial on scores that follow the model."""
    lit = lit or [GROUPS[index] for _ in range(15) for index in rng.permutation(12)]
    scores = separation * sizes_of(target, lit) + rng.normal(size=len(lit))
    posterior, tally = Posterior(MATRIX, ScoreModel(separation=separation)), Trial(0, len(MATRIX))
    for flash, score in zip(timed(lit), scores, strict=True):
        posterior.add(flash, score)
        tally.add(flash, usable=True)
        if selection := rule.early(posterior.odds(), tally):
            return selection
    return rule.final(posterior.odds(), tally)


def test_probabilities_are_honest_and_confidence_trades_speed_for_accuracy():
    rng, flashes = np.random.default_rng(0), []
    for confidence in (0.7, 0.95):
        selections = [spell(rng, StoppingRule(confidence), "P", 1.5) for _ in range(200)]
        claimed = np.mean([selection.probability for selection in selections])
        assert claimed - 0.03 <= np.mean([selection.key == "P" for selection in selections]) <= claimed + 0.12
        flashes.append(np.mean([selection.flashes for selection in selections]))
    assert flashes[0] < 0.8 * flashes[1]


def test_a_key_that_is_flashed_more_often_gains_nothing_by_it():
    rng = np.random.default_rng(0)
    often = [("A", "B"), *GROUPS, ("A",), ("A", "H"), ("A", "O")] * 15
    keys = [spell(rng, StoppingRule(0.95), "P", 1.5, often).key for _ in range(40)]
    assert keys.count("P") >= 36
    assert "A" not in keys


def test_a_long_rest_types_next_to_nothing_and_the_next_key_is_still_typed():
    rng, rule = np.random.default_rng(0), StoppingRule(0.95)
    assert sum(spell(rng, rule, None, 1.8).key is not None for _ in range(60)) <= 1
    assert rule.idle_prior > 0.9
    assert [spell(rng, rule, key, 1.8).key for key in "BACK"] == list("BACK")
    assert rule.idle_prior < 0.25


def test_a_likely_letter_is_not_typed_on_the_prior_alone():
    evidence = weigh({"U": 0.93, "A": 0.07}, ScoreModel(separation=0.0), [(("U",), 0.0), (("A",), 0.0)] * 15)
    rule, tally = StoppingRule(0.95), Trial(0, 2, flashes=30, usable=30)
    assert rule.early(evidence, tally) is None
    assert rule.final(evidence, tally).key is None


def test_recovery_goes_by_seconds():
    assert sizes_of("A", "ABBA", 0.05)[-1] == pytest.approx(sizes_of("A", "AA", 0.15)[-1])
    assert sizes_of("A", "ABBA", 0.05)[-1] < sizes_of("A", "ABBA", 0.15)[-1] < 1


def test_a_response_to_a_neighbour_speaks_for_the_key_beside_it():
    places, model = {"A": (0, 0), "B": (1, 0), "C": (3, 0)}, ScoreModel(separation=2.0)
    flashes = [(("B",), 0.4), ((), 0.0), ((), 0.0)] * 20
    placed, unplaced = (weigh(dict.fromkeys("ABC", 1.0), model, flashes, at) for at in (places, {}))
    assert placed.belief_by_key["A"] > 2 * placed.belief_by_key["C"]
    assert unplaced.belief_by_key["A"] == pytest.approx(unplaced.belief_by_key["C"])


def test_hindsight_finds_the_search_and_a_lapse():
    lit = [(key,) for key in "ABCD" * 30]
    watching = np.repeat([0, 1, 0, 1], [24, 32, 32, 32])
    scores = 4 * watching * sizes_of("A", lit)
    flashes, start = list(zip(lit, scores, strict=True)), SearchTime().after(0.0)
    posterior = posterior_of(dict.fromkeys("ABCD", 1.0), ScoreModel(separation=4.0), flashes, {}, start)
    observed, by_start = posterior.in_hindsight(1.0, np.log([0.25] * 4))
    assert list(observed.sizes[::4] > 0.4) == list(watching[::4] == 1)
    assert TIMES_S[by_start.argmax()] == pytest.approx(3.0, abs=0.4)


@pytest.mark.parametrize("lapses", [False, True])
def test_whether_a_person_lapses_is_learned_and_a_miss_then_counts_for_less(lapses):
    rng, lit = np.random.default_rng(0), [(key,) for key in "ABCD" * 30]
    model = ScoreModel(separation=3.0, lapsing=0.0)
    for _ in range(6):
        watching = np.repeat([1, not lapses, 1], [48, 24, 48])
        flashes = list(zip(lit, 3 * watching * sizes_of("A", lit) + rng.normal(size=120), strict=True))
        model = model.updated(
            posterior_of(dict.fromkeys("ABCD", 1.0), model, flashes).in_hindsight(1.0, np.log([0.25] * 4))[0]
        )
    assert (1 if lapses else -1) * model.lapsing > 2
    misses = [(keys, 0.0) for keys in lit[:12]]
    assert (weigh({"A": 1.0}, model, misses).log_attention > -3.5) == lapses


def test_a_key_needs_more_evidence_of_a_watcher_where_a_rest_is_likely():
    def types(resting):
        rule = StoppingRule(0.95)
        rule.resting = resting_in({RESTING: resting})
        return [bool(rule.early(Odds({"A": 1.0}, np.log([each])), Trial(0, 1, 9))) for each in (12, 25, 50)]

    assert not StoppingRule(0.95).early(Odds({"A": 1.0}, np.array([9.0])), Trial(0, 1, 1))
    assert types(-0.7) == [True, True, True]
    assert types(affordable(0.8)) == types(0.0) != types(affordable(1.6))
    assert types(0.7) == [False, False, True]
    assert types("damaged") == types(float("nan")) == [False, True, True]


def test_an_unsure_trial_and_a_deleted_one_shape_the_prior_of_their_repetition():
    fresh, carry = dict.fromkeys("ABC", 1 / 3), CarryOver()
    odds = Odds(fresh, np.log([90, 9, 1]))
    for asked, carried in ((fresh, True), (fresh | {"C": 1}, False)):
        carry.prior(fresh)
        carry.note_empty(odds, 0.9)
        assert (carry.prior(asked)["A"] > 0.7) == carried
    carry.note_key(1, odds)
    carry.note_key(2, Odds(fresh))  # the Delete
    carry.note_deleted(1)
    again = carry.prior(fresh)
    assert again["B"] > 0.7 > again["C"] > again["A"] > 0
    assert carry.prior(fresh) == fresh


def overlapping(rng, count, centre, spread, separation):
    sizes = sizes_of("A", ["A" * (chance < 1 / 6) for chance in rng.random(count).tolist()])
    noise = np.convolve(rng.normal(size=count + 1), [0.966, -0.259], "valid")  # correlation -0.25
    scores = centre + spread * (separation * np.convolve(sizes, [-0.25, 1, -0.25], "same") + noise)
    return Observed(scores, 0.133 * np.arange(count), sizes)


def test_the_score_model_is_recovered_and_follows_drift():
    rng = np.random.default_rng(0)
    model = ScoreModel.fit(overlapping(rng, 6000, 3.0, 2.0, 1.8))
    assert (model.centre, model.spread, model.separation) == pytest.approx((3, 2, 1.8), abs=0.1)
    assert model.echo == pytest.approx((-0.25, 0, 0, 0, 0, 0), abs=0.04)
    for _ in range(40):
        model = model.updated(overlapping(rng, 120, 4.0, 3.0, 1.0))
    assert (model.centre, model.spread, model.separation) == pytest.approx((4, 3, 1), abs=0.25)
