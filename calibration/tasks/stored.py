"""The "switch" section of a profile."""

from pathlib import Path

from calibration.container import rebuilding
from calibration.profile import read_section, write_section
from calibration.tasks.model import TaskModel
from drivers.errors import FileError

SECTION = "switch"
VERSION = 1


def save_task_model(model: TaskModel, path: Path | str) -> None:
    """Store a model whose first label is rest. The profile's spelling calibration is kept."""
    write_section(path, SECTION, {"version": VERSION, "model": model.to_data()})


def load_task_model(path: Path | str) -> TaskModel | None:
    """Return the profile's model, or None if no switch was trained."""
    section = read_section(path, SECTION)
    if section is None:
        return None
    version = section.get("version")
    if isinstance(version, int) and version > VERSION:
        raise FileError(
            f"The switch in {path} has format version {version}, newer than the {VERSION} that this "
            "speller reads. Update the speller, or run `speller tasks train` again."
        )
    with rebuilding(Path(path)):
        return TaskModel.from_data(section["model"])
