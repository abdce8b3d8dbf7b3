"""The device of a person who writes with a switch or a pointer alone."""

from assets.translation import Text
from drivers.acquisition import Acquisition
from drivers.source import Chunk, StreamEnded, StreamInfo


class NoHeadset:
    """Opens at once, and never delivers a sample."""

    def open(self) -> StreamInfo:
        return StreamInfo("No headset", ("Cz",), 100.0)

    def read(self) -> Chunk | None:
        raise StreamEnded(Text("No headset is in use."))

    def close(self) -> None:
        pass


def no_signal() -> Acquisition:
    """Return an open acquisition of that device."""
    acquisition = Acquisition(NoHeadset())
    acquisition.open()
    return acquisition
