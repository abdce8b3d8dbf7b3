"""How well a calibration spells, judged on the scores of letters that no fit had seen. No language prior."""

from collections.abc import Iterator, Sequence

import numpy as np

from calibration.evidence import Evidence
from calibration.result import Calibration
from calibration.stopping import Selection, StoppingRule, Tally


def right_by_repetitions(calibration: Calibration) -> list[int]:
    """Count the letters right after 1, 2, ... repetitions."""
    courses = []
    for trial, target in calibration.targets.items():
        course: list[bool] = []
        for evidence, tally, last in _course(calibration, trial):
            if tally.repetitions > len(course) or last:
                course.append(evidence.keys[evidence.chances.argmax()] == target)
        courses.append(course)
    return count_right(courses)


def count_right(courses: Sequence[Sequence[bool]]) -> list[int]:
    """Add up whether each letter is right after each repetition, up to what the typical letter has.

    A letter with fewer repetitions keeps its last outcome.
    """
    typical = int(np.median([len(course) for course in courses]))
    return [sum(course[: n + 1][-1] for course in courses) for n in range(typical)]


def stopped_selections(calibration: Calibration, confidence: float = 0.95) -> list[Selection]:
    """Return what the stopping rule makes of each letter. ``trial`` indexes ``calibration.targets``."""
    rule, selections = StoppingRule(confidence), []
    for trial in calibration.targets:
        for evidence, tally, last in _course(calibration, trial):
            if selection := rule.early(evidence, tally) or (rule.final(evidence, tally) if last else None):
                selections.append(selection)
                break
    return selections


def _course(calibration: Calibration, trial: int) -> Iterator[tuple[Evidence, Tally, bool]]:
    """Yield the state after each flash of a trial, and whether it was the last."""
    rows = np.flatnonzero(calibration.trial_ids == trial)
    keys = sorted({key for row in rows for key in calibration.flashes[row].keys})
    evidence = Evidence(dict.fromkeys(keys, 1.0), calibration.profile.calibrated.scores)
    tally = Tally(trial, len(keys))
    for row in rows:
        evidence.add(calibration.flashes[row], calibration.scores[row])
        tally.add(calibration.flashes[row], usable=True)
        yield evidence, tally, row == rows[-1]
