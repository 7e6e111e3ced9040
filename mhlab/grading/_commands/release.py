"""``mhlab release``: write the student's copy of a master notebook."""

import argparse
from pathlib import Path

from mhlab.grading._commands.options import add_master

SUMMARY = "write the student's copy of a master notebook"

_CANNOT_INSTALL = (
    "This copy cannot install mhlab, so it will not run where mhlab is missing, as it is on Colab. "
    "To fix that, give the book's address with --book."
)
_INSTALLS_BY_NAME = (
    "Warning: this copy has `pip install mhlab` in it. On a package index that name is not ours, "
    "so students could get someone else's package. Take it out of the master, and use --book."
)
_HOW_TO_LINK = (
    "A link written like [chapter 4](../chapters/04_metropolis.ipynb) leads to the book that "
    "--book names."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_master(parser)
    parser.add_argument("--out", metavar="NOTEBOOK", type=Path, required=True, help="the copy")
    parser.add_argument(
        "--book",
        metavar="ADDRESS",
        help="the published book's web address: the copy installs mhlab from it, and links to it",
    )


def run(options: argparse.Namespace) -> int:
    # Imported here, so that the command can say so if the grading tools are not installed.
    from mhlab.grading._masters.install_cell import ARCHIVE
    from mhlab.grading._masters.release import release

    copy = release(options.master, options.out, options.book)
    master = copy.master
    print(
        f"Wrote {options.out}. Points: {master.max_score:g} from checks, "
        f"{master.max_bonus:g} bonus, {master.max_written:g} for written answers."
    )
    if master.files:
        print(f"Give students these files with it: {', '.join(master.files)}")
    if copy.site:
        print(
            f"Where mhlab is missing, the copy installs {copy.site}{ARCHIVE}\n"
            "That address has not been tried: check that it downloads in your browser."
        )
    if not copy.can_install:
        print(_CANNOT_INSTALL)
    if copy.installs_by_name:
        print(_INSTALLS_BY_NAME)
    if copy.missing_files:
        print(f"These links will not work from the copy alone: {', '.join(copy.missing_files)}")
        print(_HOW_TO_LINK)
    return 0
