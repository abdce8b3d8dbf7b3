"""What changes between calibration and use: the delay, the polarity, the leads, the whole cap."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from calibration.decision.search_time import TIMES_S, SearchTime
from calibration.online import DecodeOptions, Finding
from calibration.online.options import RULES
from calibration.online.recheck import recheck
from calibration.online.recovery import RECOVERED
from calibration.profile import load_profile, save_profile
from speller.message.effects import Edited, Warn
from speller.message.transcript import Note
from speller.modes.replay import Replay
from speller.run.conditions import Conditions
from tests.decoding import calibration, changed, decode, simulated


@pytest.fixture
def profile():
    return calibration().profile


SURE = {"confidence": 0.995}


def strong(text):
    return simulated(text, seed=2, strength=1.5)


def delayed(recording, delay_s, from_trial=0):
    flashes = [replace(f, onset_s=f.onset_s - delay_s * (f.trial >= from_trial)) for f in recording.flashes]
    return replace(recording, flashes=tuple(flashes))


def mixed(recording, matrix, until_trial=None):
    onsets_s = [flash.onset_s - 1 for flash in recording.flashes if flash.trial == until_trial]
    span = slice(round(onsets_s[0] * recording.rate_hz) if onsets_s else None)

    def mix(samples, row):
        samples[:, span] = matrix @ (samples[:, span] - samples[:, :1])

    return changed(recording, mix)


@pytest.mark.parametrize(
    ("delay_s", "words"), [(-0.1, "ms earlier"), (0.125, "ms later"), (0.25, "ms later")]
)
def test_a_moved_response_is_followed_from_the_first_key_and_the_carer_is_told(profile, delay_s, words):
    recording = delayed(strong("HELLO"), delay_s)
    run = decode(recording, profile, **SURE)
    assert run.text == "HELLO"
    assert run.auc(from_trial=1) > decode(strong("HELLO"), profile).auc(from_trial=1) - 0.02
    assert [words in warning for warning in run.decoder.warnings] == [True]
    assert decode(recording, profile, follow=False).right <= 1


def test_a_delay_that_comes_in_the_middle_of_a_word_gives_the_same_however_the_data_arrives(profile):
    recording = delayed(strong("HELLO"), 0.2, from_trial=2)
    usual, other = (
        decode(recording, profile, **SURE, **how) for how in ({}, {"chunk": 17, "ahead_s": -2, "learn": True})
    )
    assert usual.text == "HELLO"
    assert (usual.scores, usual.selections) == (other.scores, other.selections)


def test_a_selection_comes_before_its_last_epoch_is_whole_and_uses_no_later_sample(profile):
    recording = strong("HELLO")
    first = decode(recording, profile).selections[0]
    end = round((recording.flashes[first.flashes - 1].onset_s + 0.45) * recording.rate_hz)
    spoiled = changed(recording, lambda samples, row: samples[:, end:].fill(np.nan))
    assert decode(spoiled, profile).selections[0] == first
    cut = replace(
        recording, samples_uv=recording.samples_uv[:, :end], flashes=recording.flashes[: first.flashes]
    )
    assert decode(cut, profile, confidence=0.9999).selections[0].probability > 0.8


def test_a_run_of_an_earlier_version_replays_to_its_text_even_where_this_one_is_unsure(profile):
    recording = simulated("ABCDEFGH", repetitions=2)
    profile = replace(profile, idle_share=0.5)  # which makes this version the more cautious

    def replayed(**version):
        notes = {
            trial: {"confidence": 0.95, "follow": True, **version}
            | Note(
                dict.fromkeys(recording.keys, trial + 1), {key: [Edited(0, key)] for key in recording.keys}
            ).to_json()
            for trial in range(9)
        }
        replay = Replay(replace(recording, notes=notes), profile, None, DecodeOptions())
        list(replay.play())
        return replay.transcript.text

    assert len(replayed()) > len(replayed(rules=RULES))


def test_an_inverted_signal_is_read(profile):
    run = decode(mixed(strong("HELLO"), -np.eye(8)), profile, **SURE)
    assert (run.text, "upside down" in run.decoder.warnings[0]) == ("HELLO", True)


@pytest.mark.parametrize(
    ("order", "words"), [([6, 1, 2, 3, 4, 5, 0, 7], "Fz and {6} seem"), (range(7, -1, -1), "wrong way round")]
)
def test_swapped_leads_are_named_and_allowed_for(profile, order, words):
    run = decode(mixed(strong("HELLO_WORLD"), np.eye(8)[list(order)]), profile)
    assert run.text[2:] == "LLO_WORLD"
    assert words.format(*profile.channels) in " ".join(run.decoder.warnings)


def test_the_screen_shows_whether_the_leads_are_swapped_now(profile):
    recording, swap = strong("HELLO_WORLD_"), np.eye(8)[[6, 1, 2, 3, 4, 5, 0, 7]]
    for until_trial in (None, 8, 4):  # swapped, mended at the fifth key, and swapped again at the ninth
        recording = mixed(recording, swap, until_trial)
    conditions, shown = Conditions(lambda: 0.0), []
    for event in Replay(recording, profile, None, DecodeOptions()).play():
        if isinstance(event, Warn):
            conditions.set(event.name, event.message)
            shown.append(["seem to be swapped" in words for words in conditions.now])
    assert shown == [[True], [], [True]]


def test_the_delay_and_the_leads_outlast_a_check_and_a_restart(profile, tmp_path):
    def today(recording):
        return delayed(mixed(recording, np.eye(8)[[6, 1, 2, 3, 4, 5, 0, 7]]), 0.2)

    checked = recheck(profile, [today(simulated("GOLDEN", repetitions=5, strength=2))])
    save_profile(checked.profile, tmp_path / "profile")
    run = decode(today(strong("HELLO")), loaded := load_profile(tmp_path / "profile"), **SURE)
    assert loaded.day.delay_s == pytest.approx(0.2, abs=0.03)
    assert (run.text, set(run.decoder.findings)) == ("HELLO", {Finding.DELAY, Finding.LEADS})
    mended = decode(strong("HELLO"), loaded, **SURE)
    assert (mended.text[1:], mended.decoder.findings) == ("ELLO", {})


def test_sleep_teaches_nothing_and_is_no_misfit(profile):
    def doze(samples, row):
        rng = np.random.default_rng(0)
        waves = sosfilt(
            butter(2, (0.5, 2), "band", fs=250, output="sos"), rng.normal(size=(3, samples.shape[1]))
        )
        samples += 60 * np.c_[np.ones(8), 0.3 * rng.normal(size=(8, 2))] @ waves / waves.std()

    run = decode(changed(simulated("A" * 14, idle_trials=tuple(range(14))), doze), profile, carry_over=True)
    assert (run.text, run.reasons[-1], run.decoder.warnings, run.decoder.trying) == (
        "-" * 14,
        "idle",
        [],
        False,
    )
    assert run.decoder.adapted_profile() is profile


def test_a_key_that_comes_again_and_again_soon_teaches_nothing(profile):
    learned = []
    decode(
        strong("AAAAA"), profile, on_selection=lambda decoder, _: learned.append(decoder.adapted_profile())
    )
    assert learned[1] is not learned[2] is learned[4]


def test_the_late_response_tells_attention_from_a_gaze(profile):
    slow = {"interval_s": 0.8, "repetitions": 4}  # so that no response overlaps the next
    recording, idle = (simulated("HELLO", strength=strength, **slow) for strength in (1, 0))
    response = recording.samples_uv - idle.samples_uv
    early = np.zeros(response.shape[1], dtype=bool)
    for flash in recording.flashes:
        if recording.targets[flash.trial] in flash.keys:
            early[round(flash.onset_s * 250) :][:90] = True
    gaze = replace(idle, samples_uv=idle.samples_uv + response * early)
    attended, looked = (
        sum(s.attended for s in decode(each, profile, repetitions=4).selections) for each in (recording, gaze)
    )
    assert attended > 5 > 0 > looked


def test_unsure_trials_add_up_only_if_they_are_carried_over(profile):
    recording = simulated("A" * 8, repetitions=1)
    alone, carried = (decode(recording, profile, carry_over=carry, adapt=False) for carry in (False, True))
    assert carried.reasons.count("sure") > alone.reasons.count("sure")
    assert {each.key for each in carried.selections if each.reason == "sure"} == {"A"}


SCRAMBLED = np.linalg.qr(np.random.default_rng(0).normal(size=(8, 8)))[0]


def test_a_profile_that_stops_fitting_is_replaced_for_as_long_as_needed_and_is_kept(profile):
    recording = mixed(simulated("THE_QUICK_BROWN_FOX_JUMPS", strength=1.3), SCRAMBLED, until_trial=14)
    kept = []
    run = decode(recording, profile, on_selection=lambda decoder, _: kept.append(decoder.adapted_profile()))
    assert run.text[10:14] == "BROW"
    assert kept[13] is profile
    assert run.text[-3:] == "MPS"
    assert (RECOVERED in run.decoder.warnings, run.decoder.findings) == (True, {})


@pytest.mark.parametrize(("matrix", "needs_the_carer"), [(SCRAMBLED, True), (np.eye(8), False)])
def test_a_misfit_that_cannot_be_mended_is_told_from_rest(profile, matrix, needs_the_carer):
    run = decode(mixed(simulated("A" * 14, idle_trials=tuple(range(14))), matrix), profile)
    assert ("unlike the one in calibration" in run.decoder.misfit) == needs_the_carer
    assert bool(run.decoder.misfit) == needs_the_carer
    assert RECOVERED not in run.decoder.warnings


def test_a_key_now_and_then_between_rests_is_no_misfit(profile, monkeypatch):
    monkeypatch.setattr("calibration.online.recovery.PATIENCE_S", 0.0)
    rests, misfits = tuple(trial for trial in range(24) if trial % 3), set()
    recording = simulated("ABCD" * 6, idle_trials=rests, repetitions=2, strength=1.3)
    decode(recording, profile, on_selection=lambda decoder, _: misfits.add(decoder.misfit))
    assert misfits == {""}


def test_rest_under_flashes_that_keep_a_rhythm_is_not_taken_for_a_response(profile):
    recording = simulated("A" * 12, idle_trials=tuple(range(12)))
    keys = np.array(recording.keys)
    flashes = [
        replace(flash, keys=tuple(keys[n % 4 :: 4].tolist())) for n, flash in enumerate(recording.flashes)
    ]
    run = decode(replace(recording, flashes=tuple(flashes)), profile)
    assert (RECOVERED in run.decoder.warnings, run.decoder.misfit) == (False, "")


def test_rest_does_not_wear_a_weak_response_away():
    profile = calibration(strength=0.6).profile
    run = decode(simulated("A" * 30, idle_trials=tuple(range(30)), repetitions=3, strength=0.6), profile)
    kept = run.decoder.adapted_profile().model.scores.separation / profile.model.scores.separation
    assert kept > 0.95


@pytest.mark.parametrize("median_s", [1.2, 2.0, 6.0])
def test_the_search_time_is_learned(median_s):
    rng, learned = np.random.default_rng(0), SearchTime()
    for found_s in median_s * rng.lognormal(0, 0.3, 40):
        seen = np.log(
            np.maximum(TIMES_S, learned.wait_s) / max(found_s, learned.wait_s)
        )  # not before a flash
        learned = learned.updated(np.exp(-((seen / 0.2) ** 2) / 2) + 1e-9)
    assert learned.median_s == pytest.approx(median_s, rel=0.2)
    assert 0.6 * median_s < learned.wait_s < median_s


def test_a_check_says_ready_and_teaches_or_says_what_to_do_and_teaches_nothing(profile):
    copied = simulated("GOLD", repetitions=5, strength=2)
    good = recheck(profile, [copied])
    assert (good.ready, good.right, good.asked, good.advice) == (True, 4, 4, "")
    assert good.profile.calibrated is profile.calibrated
    assert good.profile.model.estimator.response_count_ > profile.model.estimator.response_count_ + 150

    absent = recheck(profile, [simulated("GOLD", repetitions=5, strength=0)])
    assert (absent.ready, absent.profile, "calibrate again" in absent.advice) == (False, profile, True)
    flat = recheck(profile, [changed(copied, lambda samples, row: samples.fill(0))])
    assert (flat.ready, "signal was missing" in flat.advice) == (False, True)
