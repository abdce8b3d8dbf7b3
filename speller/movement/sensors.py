"""The switch and the pointer as the decoder's sensors, live and in a replay."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from math import inf
from typing import Any

import numpy as np

from calibration.decision.places import Places
from calibration.decision.response_model import Vector
from calibration.decision.sensor import Stimuli
from drivers.errors import FileError
from drivers.recording import Flash
from speller.loop.activity import POINTER, SWITCH
from speller.movement.model import Choice, Model
from speller.movement.pointer import PointerModel
from speller.movement.presses import PressModel

MODELS: dict[str, Any] = {SWITCH: PressModel, POINTER: PointerModel}
_COLUMNS = {SWITCH: 1, POINTER: 3}
NOTE, VERSION = "movements", 1
MALFORMED = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


class Sensor:
    """One input during one trial. Its note holds all that a replay needs to get the same ratios."""

    def __init__(self, name: str, model: Model, choice: Choice, rows: Sequence[Sequence[float]] = ()) -> None:
        self.name, self.model, self.choice = name, model, choice
        self.inputs: Vector = np.array(rows, float).reshape(-1, _COLUMNS[name])
        self._judged_s = -inf

    def add(self, row: Sequence[float]) -> None:
        """Take an input. One that comes late is moved past all that has been judged without it."""
        time_s = max(row[0], self._judged_s + 0.002, *self.inputs[-1:, 0])
        self.inputs = np.vstack([self.inputs, np.round([time_s, *row[1:]], 3)])

    def log_ratios(self, stimuli: Stimuli, until_s: float) -> Vector:
        self._judged_s = until_s
        choice = replace(self.choice, prior=stimuli.prior)
        return self.model.log_ratios(self.inputs, choice, stimuli.flashes, until_s)


def as_note(sensors: Sequence[Sensor]) -> dict[str, Any]:
    note: dict[str, Any] = {"version": VERSION}
    for each in sensors:
        model: Any = each.model
        note[each.name] = {"model": asdict(model), "inputs": each.inputs.tolist(), "left": each.choice.left}
        if each.choice.dwell_s < inf:
            note[each.name]["dwell_s"] = each.choice.dwell_s
    return {NOTE: note}


def sensors_in(note: Mapping[str, Any], prior: Mapping[str, float], places: Places) -> list[Sensor]:
    """Return the sensors of a recorded trial, each with all of its inputs."""
    try:
        noted = dict(note.get(NOTE, {}))
        if noted.pop("version", VERSION) > VERSION:
            raise FileError("This recording's notes come from a newer version. Update the speller.")
        sensors = []
        for name, each in noted.items():
            choice = Choice(prior, places, float(each.get("dwell_s", inf)), each.get("left", ()))
            sensors.append(sensor := Sensor(name, MODELS[name](**each["model"]), choice, each["inputs"]))
            until_s = float(sensor.inputs[:, 0].max(initial=0))
            with np.errstate(all="ignore"):
                ratios = sensor.model.log_ratios(sensor.inputs, choice, [Flash(0, (), 0)], until_s)
            if not np.isfinite(ratios).all():
                raise ValueError(name)
    except MALFORMED as error:
        raise FileError(
            "The recording's notes on the switch or the pointer are damaged. Move the notes away to go on "
            "without them."
        ) from error
    return sensors
