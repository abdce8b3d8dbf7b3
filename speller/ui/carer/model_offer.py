"""Offers the neural predictor for a new person, since few carers would find it in Settings."""

from PyQt6.QtWidgets import QWidget

from assets.translation import Text, tr
from speller.language.neural import RECOMMENDED, RECOMMENDED_MEGABYTES
from speller.people import Person
from speller.settings import Settings
from speller.ui.widgets import Signal, button, column, label, when_done

_OFFER = Text("Better prediction makes writing a little faster. No text leaves this computer.")


class ModelOffer(QWidget):
    """A sentence and a button. Nothing is downloaded unless the carer presses it."""

    arrived = Signal(object)
    """The model is on this computer. This carries the ``Person`` for whom the offer was accepted."""

    def __init__(self) -> None:
        super().__init__()
        self._person: Person | None = None
        self.words = label(tr(_OFFER), "muted")
        self.accept = button(
            tr("Download better prediction ({size} MB)", size=RECOMMENDED_MEGABYTES), self._download
        )
        self.setObjectName("clear")
        self.setLayout(column(self.words, self.accept, margin=0))
        self.hide()

    def offer(self, person: Person | None, settings: Settings) -> None:
        """Show the offer until the person is calibrated. The model's gain is known only for English."""
        self._person = person
        suits = settings.language == "en" and not settings.language_model
        self.setVisible(bool(person and suits and not person.current_profile))

    def _download(self) -> None:
        from speller.language.neural.adviser import in_background
        from speller.language.neural.shelf import Shelf
        from speller.message.forecaster import models_folder

        def done(_: object) -> None:
            self._show(tr(_OFFER), busy=False)
            self.arrived.emit(person)

        def failed(reason: str) -> None:
            self._show(tr("The model was not downloaded. {reason}", reason=reason), busy=False)

        person = self._person
        self._show(tr("Downloading from huggingface.co…"), busy=True)
        when_done(in_background(lambda: Shelf(models_folder()).get(RECOMMENDED)), self, done, failed)

    def _show(self, words: str, *, busy: bool) -> None:
        self.words.setText(words)
        self.accept.setEnabled(not busy)
