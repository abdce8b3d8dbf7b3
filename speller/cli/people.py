"""``speller people``: everything about a person that needs no headset."""

import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from drivers.errors import SpellerError
from speller.cli.output import Result, warn
from speller.language.neural import RECOMMENDED, RECOMMENDED_MEGABYTES

if TYPE_CHECKING:
    from speller.people import People


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION")

    def action(name: str, summary: str, *, named: bool = True) -> ArgumentParser:
        command = actions.add_parser(name, help=summary, description=summary.capitalize() + ".")
        command.add_argument("--json", action="store_true", default=SUPPRESS, help="print one JSON object")
        if named:
            command.add_argument("name", metavar="NAME")
        return command

    action("list", "list everyone (the default)", named=False)
    action("add", "add a person")
    action("show", "show a person's folder, profiles and settings")
    action("set", "change settings").add_argument("changes", nargs="+", metavar="SETTING=VALUE")
    use = action("use", "go back to an earlier profile")
    use.add_argument("profile", help="its date, as shown, or a file")
    use.add_argument("--as-calibrated", action="store_true", help="without what it has learned since")
    layout = action("layout", "give a person a layout and phrases to edit, or check them after editing")
    layout.add_argument("--new-keys", action="store_true", help="add the keys of newer versions to it")
    layout.add_argument("--board", type=Path, metavar="FILE", help="make it from an .obz or .obf file")
    action("history", "show accuracy and speed over time").add_argument("--out", type=Path, metavar="F.csv")
    action("messages", "show earlier messages").add_argument("--out", type=Path, metavar="F.txt")
    words = action("words", "show or forget learned words")
    words.add_argument("--forget", nargs="+", default=[], metavar="WORD")
    words.add_argument("--forget-all", action="store_true")
    writing = action("writing", "learn words from a person's own letters, e-mails or lists of names")
    writing.add_argument("files", nargs="*", type=Path, metavar="FILE", help="plain text, or .eml")
    writing.add_argument("--forget", action="store_true", help="forget all the writing given before")
    exporting = action("export", "write a person to one file")
    exporting.add_argument("file", type=Path, metavar="FILE")
    exporting.add_argument("--without-messages", action="store_true", help="leave out all that they wrote")
    importing = action("import", "add a person from an exported file", named=False)
    importing.add_argument("file", type=Path, metavar="FILE")
    importing.add_argument("--name", help="import under this name")
    action("delete", "delete a person for good").add_argument("--yes", action="store_true", help="do not ask")


def run(args: Namespace) -> Result:
    from speller.cli import person_details
    from speller.people import People

    people = People()
    match args.action:
        case None | "list":
            names = people.names()
            return Result({"people": names}, "\n".join(names) or "Nobody yet. Try: speller people add NAME")
        case "add" | "import":
            adding = args.action == "add"
            person = people.create(args.name) if adding else people.import_(args.file, name=args.name)
            offer = (
                f"\nIn English, a neural predictor ({RECOMMENDED_MEGABYTES} MB to download) makes writing "
                f"a little faster. To use it: speller people set NAME language_model={RECOMMENDED}"
            )
            added = f"Added {person.name}.{offer if adding else ''}"
            return Result({"name": person.name, "folder": person.folder}, added)
        case "export":
            if left_out := people.export(args.name, args.file, messages=not args.without_messages):
                warn(
                    f"These files were left out: {', '.join(map(repr, left_out))}. Copy any that are needed."
                )
            wrote = f"Wrote {args.file}. It is health data, and not encrypted."
            return Result({"path": args.file, "left_out": left_out}, wrote)
        case "delete":
            return _delete(people, args)
    return person_details.ACTIONS[args.action](people.get(args.name), args)


def _delete(people: "People", args: Namespace) -> Result:
    name = people.get(args.name).name
    loss = f"This deletes every profile, recording and message of {name} for good."
    if not args.yes:
        if not (sys.stdin and sys.stdin.isatty()):
            raise SpellerError(f"{loss} Add --yes if you mean it.")
        warn(f"{loss} Type yes to go on.")
        if sys.stdin.readline().strip().lower() != "yes":
            raise SpellerError("Nothing was deleted.")
    people.delete(name)
    return Result({"deleted": name}, f"Deleted {name}.")
