"""Going back to a profile as it was calibrated."""

from pathlib import Path

from calibration.container import read_sections, write_sections
from calibration.profile import load_profile, save_profile
from speller.people.person import Person


def use_as_calibrated(person: Person, path: Path) -> Path:
    """Make a copy without what the profile has learned since calibration the current one, and return it.

    The profile at ``path`` stays as it is, so that the person can go back to it.
    """
    save_profile(load_profile(path).as_calibrated(), copy := person.new_profile_path())
    write_sections(copy, read_sections(path) | read_sections(copy))  # the file may also hold a switch
    person.use_profile(copy)
    return copy
