from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from calibration.profile import load_profile, read_section, write_section
from drivers.files.recorder import write_recording
from tests.pages import Page
from tests.shuffled import shuffle_flashes
from tests.simulated import simulate_recording


@pytest.fixture(scope="module")
def recording():
    return simulate_recording("WORD", repetitions=8, strength=2.5, channels=("Oz", "Cz", "Pz"))


@pytest.fixture(scope="module")
def file(recording, tmp_path_factory):
    return write_recording(recording, tmp_path_factory.mktemp("study"), "word")


def test_it_compares_wavelets_by_every_method_and_writes_the_page(cli, file, tmp_path):
    found = cli.json(
        "study", file, "--wavelets", "SNAP, db4,db4", "--report", tmp_path / "s.html", "--jobs", 1
    )
    results = {result["wavelet"]: result for result in found["results"]}
    assert [result["error"] for result in found["results"]] == sorted(r["error"] for r in results.values())
    assert (found["svm_channel"], found["chance_error"]) == ("Cz", pytest.approx(1 / 6))
    assert results["db4"]["best_of_grid_error"] <= results["db4"]["error"] < found["chance_error"]
    assert set(results["db4"]["decoders"]) == {"auto", "db4-lda", "peak"}
    assert set(results["snap"]["decoders"]) == {"auto", "db4-lda"}
    assert results["snap"]["decoders"]["auto"] != results["db4"]["decoders"]["auto"]
    assert list(results["db4"]["peak_letters_by_channel"]) == ["Oz", "Cz", "Pz"]
    assert len(found["winners"]["svm"]["within_noise"]) == 1

    page = Page(tmp_path / "s.html")
    assert page.headings[1] == "No wavelet clearly beats db4 with the default decoder."
    assert page.row("snap")[0].startswith(f"{results['snap']['error']:.1%}")
    assert page.row("snap")[-1] == "cannot rebuild"


def test_several_cores_give_what_one_gives(cli, file):
    one, two = (cli.run("study", file, "--wavelets", "haar", "--jobs", jobs)[1] for jobs in (1, 2))
    assert one == two
    assert "best of grid" in one


def test_the_winner_goes_into_the_profile_and_nothing_is_lost(cli, file, tmp_path):
    path = tmp_path / "p.profile"
    cli.json("calibrate", file, "--out", path, "--channels", "Cz,Pz")
    write_section(path, "other", {"kept": True})
    before = path.read_bytes()
    found = cli.json("study", file, "--wavelets", "snap,haar", "--apply", path, "--jobs", 1)
    profile = load_profile(path)
    assert profile.model.estimator.wavelet == found["winners"]["auto"]["wavelet"]
    assert profile.auc == max(result["decoders"]["auto"]["value"] for result in found["results"])
    assert profile.channels == ("Cz", "Pz")
    assert read_section(path, "other") == {"kept": True}
    assert Path(found["applied"]["earlier_profile"]).read_bytes() == before


def test_a_winner_among_noise_is_not_applied(cli, recording, tmp_path):
    file = write_recording(shuffle_flashes(recording, np.random.default_rng(0)), tmp_path, "noise")
    error = cli.error("study", file, "--wavelets", "haar", "--apply", tmp_path / "p", "--jobs", 1)
    assert "no wavelet was applied" in error
    assert not (tmp_path / "p").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--wavelets", "db4,morl"], "Unknown wavelet 'morl'"),
        (["--svm-channel", "T7"], "has no channel T7"),
    ],
)
def test_a_mistake_is_named(cli, file, options, words):
    assert words in cli.error("study", file, *options)


def test_a_file_that_is_no_profile_is_not_overwritten(cli, file, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert "notes.txt" in cli.error("study", file, "--apply", tmp_path / "notes.txt")
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_two_letters_are_too_few(cli, recording, tmp_path):
    file = write_recording(replace(recording, targets={0: "W", 1: "O"}), tmp_path, "short")
    assert "at least 3 letters" in cli.error("study", file)


@pytest.mark.parametrize("decoder", ["auto", "db4-lda"])
def test_snap_calibrates_and_spells(cli, file, tmp_path, decoder):
    cli.json("calibrate", file, "--out", tmp_path / "p", "--decoder", decoder, "--wavelet", "snap")
    fresh = simulate_recording("HI", seed=1, strength=2.5, channels=("Oz", "Cz", "Pz"))
    other = write_recording(fresh, tmp_path, "fresh")
    assert cli.json("decode", other, "--profile", tmp_path / "p", "--language", "none")["text"] == "HI"


def test_snap_is_refused_where_a_signal_must_be_rebuilt(cli, file, tmp_path):
    for command in (["decode", file], ["calibrate", file, "--out", tmp_path / "p"]):
        assert "cannot rebuild a signal" in cli.error(*command, "--decoder", "peak", "--wavelet", "snap")
