"""Trials in which a switch or a pointer adds evidence to the EEG's, or takes its place."""

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import dist, inf

import numpy as np

from assets.translation import Text
from calibration.online import Selection
from drivers.recording import Flash
from speller.loop.activity import POINTER, SWITCH, Arrived, Event, Moved, Noted, Phase, TrialStarted
from speller.loop.session import PLACING_DELAY_S
from speller.loop.trials import NO_KEY, Trials
from speller.message.effects import Unlearn, Warn
from speller.movement.model import Choice, Example
from speller.movement.sensors import Sensor, as_note
from speller.movement.skills import EXAMPLES, Skills
from speller.paradigms import PATTERNS
from speller.paradigms.patterns import Adaptive

STILL_S = 30.0
"""A pointer that has not moved for this long cannot stand in for a headset."""
AWAY_KEYS, AWAY_POINTS = 0.75, 5
"""Before a dwell counts, this many points running must lie this far from where the last one ended."""
BEFORE_POINTS, LEFT_POINTS = 120, 60
"""The most points that are kept from the wait before a trial, and those that tell where a key was chosen."""

ADVICE = {
    SWITCH: Text("Press the switch each time your key flashes."),
    POINTER: Text("Keep the pointer on your key. To choose a key again, look away first."),
}


class Sensing:
    """An activity that runs ``trials``, hands the decoder its sensors, and learns from each known key."""

    def __init__(self, trials: Trials, skills: Skills) -> None:
        self.view = trials.view
        self._trials, self._skills = trials, skills
        self._sensors: dict[str, Sensor] = {}
        self._flashes: list[Flash] = []
        self._points: deque[tuple[float, ...]] = deque(maxlen=BEFORE_POINTS)
        self._learned: deque[tuple[int, str, Example]] = deque(maxlen=EXAMPLES)
        self._left: list[float] = []
        self._alone = ""
        self._time_s, self._pointed_s = 0.0, -inf
        self._look_away()

    def stand_in(self) -> str:
        """Return the input with which the person can write without EEG, or nothing if there is none."""
        settings, models = self._trials.settings, self._skills.models
        only_way = not settings.has_headset
        if settings.has_switch and (models[SWITCH].usable_alone or only_way):
            return SWITCH
        follows = only_way or (models[POINTER].usable_alone and self._time_s - self._pointed_s < STILL_S)
        return (
            POINTER if settings.uses_pointer and follows and PATTERNS[settings.pattern].side_by_side else ""
        )

    def step(self, arrived: Arrived) -> Iterator[Event]:
        self._time_s = arrived.time_s
        if arrived.alone != self._alone:
            self._alone = arrived.alone
            self._look_away()
            yield from self._pass_on(self._trials.interrupt())
        presses = self._skills.models[SWITCH]
        # Beside the EEG the usual pace is faster, although a press then points to several flashes.
        self._trials.least_interval_s = presses.interval_s if self._alone == SWITCH else 0.0
        for moved in arrived.movements:
            self._take(moved)
        yield from self._pass_on(self._trials.step(arrived))
        self.view = view = self._trials.view
        if (switch := self._sensors.get(SWITCH)) and view.order and isinstance(view.order.pattern, Adaptive):
            ready = presses.is_ready(switch.inputs, self._trials.heard_s)
            view.order.pattern.expects_press = ready and not self._alone
        running = view.phase in (Phase.READING, Phase.FLASHING, Phase.CHOSEN)
        if self._alone and running and not view.asleep and view.message in ("", *NO_KEY.values()):
            self.view = replace(view, message="" if view.chosen else ADVICE[self._alone])

    def _pass_on(self, events: Iterator[Event]) -> Iterator[Event]:
        for event in events:
            if isinstance(event, TrialStarted):
                self._begin()
            elif isinstance(event, Flash):
                self._flashes.append(event)
            elif isinstance(event, Selection):
                yield Noted(event.trial, as_note([*self._sensors.values()]))
            yield event
            if isinstance(event, Selection):
                self._learn(event)
                yield Warn(self._skills.problem, "movements")
            elif isinstance(event, Unlearn):
                for trial, name, example in self._learned:
                    if trial == event.trial:
                        self._skills.unlearn(name, example)

    def _take(self, moved: Moved) -> None:
        row = moved.time_s, *moved.place
        if moved.name == POINTER:
            self._pointed_s = self._time_s
            if self._alone == POINTER and not self._has_left(moved.place):
                return
            self._points.append(row)
        if sensor := self._sensors.get(moved.name):
            sensor.add(row)

    def _look_away(self) -> None:
        """Ask for what a resting gaze cannot give: the pointer must leave its place before it dwells."""
        self._rested: tuple[float, ...] = ()
        self._away = 0
        self._points.clear()

    def _has_left(self, place: tuple[float, ...]) -> bool:
        self._rested = self._rested or place
        if self._away < AWAY_POINTS:
            self._away = self._away + 1 if dist(place, self._rested) > AWAY_KEYS else 0
        return self._away == AWAY_POINTS

    def _begin(self) -> None:
        settings, writer = self._trials.settings, self._trials.writer
        dwell_s = settings.pointer_dwell_s if self._alone == POINTER else inf
        choice = Choice(
            dict(writer.prior()), PATTERNS[settings.pattern].places(writer.page), dwell_s, self._left
        )
        used = {SWITCH: settings.uses_presses or self._alone == SWITCH, POINTER: settings.uses_pointer}
        before: Mapping[str, list[tuple[float, ...]]] = {SWITCH: [], POINTER: sorted(self._points)}
        models = self._skills.models
        self._sensors = {
            name: Sensor(name, models[name], choice, before[name]) for name in used if used[name]
        }
        self._flashes = []
        if decoder := self._trials.decoder:
            decoder.sensors = [*self._sensors.values()]

    def _learn(self, selection: Selection) -> None:
        sensors, self._sensors = self._sensors, {}
        latest = [point[1:] for point in self._points][-LEFT_POINTS:]
        self._left = np.mean(latest, axis=0).round(3).tolist() if selection.key and latest else []
        if selection.key:
            self._look_away()
        if self._flashes and (selection.key or selection.reason == "idle"):
            until_s = self._flashes[-1].onset_s + PLACING_DELAY_S
            for name, each in sensors.items():
                if selection.reason == "copied":
                    each.choice = replace(each.choice, prior={selection.key or "": 1.0})
                if example := each.model.example(
                    each.inputs, each.choice, self._flashes, until_s, selection.key
                ):
                    self._learned.append((selection.trial, name, example))
                    self._skills.learn(name, example)
