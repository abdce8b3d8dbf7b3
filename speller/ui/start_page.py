"""How the start screen looks, and which of its buttons apply."""

from PyQt6.QtWidgets import QWidget

from speller.people import People
from speller.ui.headset_card import HeadsetCard
from speller.ui.headset_link import HeadsetLink
from speller.ui.parts import button, column, label, row
from speller.ui.person_card import PersonCard
from speller.ui.signal_card import SignalCard

CAUTION = "Not a medical device. Flashing can trigger seizures in photosensitive people."


class StartPage(QWidget):
    """Three cards above a row of buttons, which do nothing until they are connected."""

    def __init__(self, people: People, link: HeadsetLink) -> None:
        super().__init__()
        self._link = link
        self.settings, self.records = button("Settings…"), button("Records…")
        self.live_view = button("Live view")
        self.demo, self.switch = button("Demo", role="large"), button("Set up the switch", role="large")
        self.calibrate, self.spell = button("Calibrate", role="large"), button("Spell", role="first")
        self.person_card = PersonCard(people, self.settings, self.records)
        self.headset_card = HeadsetCard()
        self.signal_card = SignalCard("3  Signal", lambda: link.monitor, self.live_view)
        self.problem = label("", "problem")
        heading = row(label("P300 speller", "title"), label(CAUTION, "aside"))
        heading.setStretch(1, 1)
        cards = row(self.person_card, self.headset_card, self.signal_card, spacing=14)
        for index in range(3):
            cards.setStretch(index, 1)
        actions = row(self.demo, self.switch, None, self.calibrate, self.spell, spacing=14)
        layout = column(heading, cards, self.problem, actions, margin=24)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def offer(self, *, has_person: bool, free: bool) -> None:
        """Enable what can be done now. The screen is ``free`` unless someone spells or the demo runs."""
        connected = self._link.monitor is not None
        self.person_card.setEnabled(free)
        self.headset_card.setEnabled(free and has_person)
        self.demo.setEnabled(free)
        self.live_view.setEnabled(connected)
        for each in (self.settings, self.records):
            each.setEnabled(has_person)
        for each in (self.calibrate, self.spell, self.switch):
            each.setEnabled(free and connected)
        self.signal_card.without_signal = "Connecting…" if self._link.connecting else "Not connected."
        self.signal_card.refresh()
