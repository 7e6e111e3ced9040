"""What is kept of one student's grading. It is plain data, and is stored as JSON."""

from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import NamedTuple

from mhlab.grading._collecting.names import Student
from mhlab.grading._errors import Status

ARCHIVES = (".zip", ".7z", ".rar", ".gz", ".tgz", ".tar")
_DOCUMENTS = (".pdf", ".doc", ".docx", ".odt", ".rtf", ".pages", ".html")
_PICTURES = (".png", ".jpg", ".jpeg", ".heic", ".gif", ".webp", ".tif", ".tiff")


class Result(NamedTuple):
    """How one check went."""

    outcome: str = "not run"
    message: str = "Grading stopped before this check."
    obstacle: str = ""  # what it lacked on this machine, such as a package


class ShownCell(NamedTuple):
    """One of the student's code cells, as it ran."""

    number: int
    question: str | None
    source: str
    outputs: list[tuple[str, str]]
    output_cut: bool
    error: str


@dataclass
class Work:
    cells: list[ShownCell] = field(default_factory=list)
    page: str = ""  # the cells as HTML, which is all that a folder with no format number kept


@dataclass
class Row:
    """One student's automatic marks."""

    student: str
    student_id: str
    page: str  # of feedback. It is unique in the folder, and never changes.
    status: str = Status.NOT_MARKED
    file: str = ""  # the notebook that counts
    late: bool = False
    notes: list[str] = field(default_factory=list)
    points: dict[str, float] | None = None
    """By question. None when the lack of a mark is not the student's doing."""
    written: dict[str, str] = field(default_factory=dict)
    checks: dict[str, list[Result]] = field(default_factory=dict)
    scheme: str = ""
    handed_in: list[str] = field(default_factory=list)
    # Fingerprints of each question's code, of the files, of the master's checks, and of all that
    # could change the mark.
    code: dict[str, str] = field(default_factory=dict)
    contents: str = ""
    marked_by: str = ""
    key: str = ""

    @property
    def who(self) -> Student:
        return Student(self.student, self.student_id)

    @property
    def unopened(self) -> list[str]:
        """Files beside the notebook that may hold work, and that only a person can read."""
        paths = list(map(PurePosixPath, self.handed_in))
        if self.scheme in ("folders", "gradescope"):  # A repository has pictures of its own.
            paths = [path for path in paths if path.parent == PurePosixPath(self.file).parent]
        return [p.name for p in paths if p.suffix.lower() in ARCHIVES + _DOCUMENTS + _PICTURES]

    @property
    def earned(self) -> float:
        return sum((self.points or {}).values())
