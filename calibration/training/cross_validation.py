"""From labelled letters to a model, by way of scores that no fit has seen."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calibration.channels.best import choose_channels
from calibration.decision.places import beside, places_in
from calibration.decision.posterior import Posterior
from calibration.decision.response_model import NEIGHBOUR_SHARE, Vector, response_sizes
from calibration.decision.score_model import Observed, ScoreModel
from calibration.decoders import Decoder, WaveletLDA
from calibration.epochs.labelled import LabelledEpochs
from calibration.profile import Model
from calibration.training.same_stimulus import own_scores

SURELY_ASTRAY = 10.0
"""Log odds against the asked key beyond which the person was watching another one, or none."""


@dataclass(frozen=True, eq=False)
class Trained:
    model: Model
    rows: Sequence[int]
    """The channels that the model uses."""
    scores: Vector
    """The out-of-fold score of each flash, less its stimulus's own score."""
    own_scores: Mapping[str, float]
    """What each key's stimulus adds to a score when it is not wanted, in the model's spreads."""
    astray: int
    """The number of letters in which the person did not watch the asked key."""


def train(
    estimator: Decoder,
    letters: LabelledEpochs,
    max_channels: int | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Trained:
    """Cross-validate everything, the choice of channels included, and then fit on all letters."""
    folds = list(letters.folds())

    def fitted(part: LabelledEpochs, step: int) -> tuple[Decoder, Sequence[int]]:
        chosen, rows = choose_channels(
            estimator, part, max_channels, lambda share: progress((step + share) / (len(folds) + 1))
        )
        if isinstance(chosen, WaveletLDA):
            chosen.fit(part.on(rows).epochs, _sizes(part), part.onsets_s)
        else:
            chosen.fit(part.on(rows).epochs, part.attended)
        progress((step + 1) / (len(folds) + 1))
        return chosen, rows

    scores = np.zeros(len(letters.flashes))
    for step, held in enumerate(folds):
        decoder, rows = fitted(letters.where(~held), step)
        scores[held] = decoder.decision_function(letters.epochs[held][:, list(rows)]) - decoder.baseline
    # A fold whose few channels are all missing from an epoch has nothing to say about it.
    scores[np.isnan(scores)] = np.nanmedian(scores)
    own = own_scores(scores, letters.flashes, letters.attended)
    scores -= [own.get(flash.keys[0], 0.0) if len(flash.keys) == 1 else 0.0 for flash in letters.flashes]

    meaning = _meaning(scores, letters)
    watched, lapsing = _watched(scores, letters, meaning)
    astray = sum(watched.get(trial) != key for trial, key in letters.targets.items())
    if 0 < astray <= len(letters.targets) / 2:
        kept = np.isin(letters.trial_ids, list(watched))
        if (mended := replace(letters, targets=watched).where(kept)).can_be_learned:
            letters, meaning = mended, _meaning(scores[kept], mended)
    decoder, rows = fitted(letters, len(folds))
    in_spreads = {key: score / meaning.spread for key, score in own.items()}
    return Trained(Model(decoder, meaning.with_lapses(lapsing)), rows, scores, in_spreads, astray)


def _sizes(letters: LabelledEpochs) -> Vector:
    """Return the size of the response that each flash should have evoked."""
    near = {
        trial: beside(key, places_in(letters.notes.get(trial, {}))) for trial, key in letters.targets.items()
    }
    pairs = zip(letters.flashes, letters.trial_ids.tolist(), strict=True)
    distracted = NEIGHBOUR_SHARE * np.array(
        [not near[trial].isdisjoint(flash.keys) for flash, trial in pairs]
    )
    return np.where(letters.attended, response_sizes(letters.attended, letters.flashes), distracted)


def _meaning(scores: Vector, letters: LabelledEpochs) -> ScoreModel:
    model = ScoreModel.fit(Observed(scores, letters.onsets_s, _sizes(letters)))
    # A separation within its own standard error is no separation.
    return replace(model, separation=max(0.0, model.separation**2 - 1 / model.responses) ** 0.5)


def _watched(scores: Vector, letters: LabelledEpochs, meaning: ScoreModel) -> tuple[dict[int, str], float]:
    """Return the key watched in each trial, and the evidence that the person's attention lapses.

    The watched key is the asked one, unless the EEG plainly says otherwise.
    """
    watched, lapsing = {}, 0.0
    for trial, asked in letters.targets.items():
        rows = np.flatnonzero(letters.trial_ids == trial)
        keys = sorted({asked}.union(*(letters.flashes[row].keys for row in rows)))
        posterior = Posterior(dict.fromkeys(keys, 1.0), meaning, places_in(letters.notes.get(trial, {})))
        for row in rows:
            posterior.add(letters.flashes[row], scores[row])
        odds = posterior.odds()
        log_ratios = odds.log_ratios
        if max(0.0, log_ratios.max()) - log_ratios[keys.index(asked)] < SURELY_ASTRAY:
            watched[trial], lapsing = asked, lapsing + posterior.lapsing
        elif odds.belief.max() * odds.attention(0.5) > 0.99:
            watched[trial] = keys[int(log_ratios.argmax())]
    return watched, lapsing
