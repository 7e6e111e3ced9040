"""manual.csv, the marks given by hand. A spreadsheet may change it, so it is always read afresh."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from mhlab.grading._collecting.names import Student
from mhlab.grading._errors import GradingError, Status
from mhlab.grading._files import fingerprint, write_whole
from mhlab.grading._marking.rows import Row
from mhlab.grading._masters.master import Master, Question
from mhlab.grading._tables import (
    Table,
    as_text,
    csv_text,
    from_text,
    letters,
    number_text,
    read_number,
    read_table,
)

FORMAT = 1
NOTHING_HANDED_IN = "none"  # in place of an answer's fingerprint
KEEP = "keep"  # typed in its place, to say that the mark stands for the answer as it now is
_NEEDED = ("student", "question", "points")
_COLUMNS = ("student", "student_id", "question", "points", "comment", "answer", "format")


@dataclass(frozen=True)
class Part:
    """What a mark can be given for: a question's written answer, or its checks."""

    question: Question
    is_written: bool

    @property
    def name(self) -> str:
        return self.question.name + ("" if self.is_written else ":checks")

    @property
    def most(self) -> float:
        return self.question.written_points if self.is_written else self.question.points

    def answer(self, row: Row) -> str:
        """A fingerprint of what the student gave, or nothing if that is not known."""
        text, code = row.written.get(self.question.name), row.code.get(self.question.name)
        if self.is_written and text:
            return fingerprint(text)
        if row.status == Status.NO_SUBMISSION:
            return NOTHING_HANDED_IN
        return code or (fingerprint(row.contents) if row.contents else "")

    def read_points(self, text: str) -> float | None:
        if not text.strip():
            return None
        if (points := read_number(text)) is None:
            raise GradingError(f"the points must be a plain number, not {text!r}")
        if not 0 <= points <= self.most + 1e-9:  # The most may be a sum of decimals.
            raise GradingError(
                f"the points for {self.name} must be from 0 to {self.most:g}, not {text}"
            )
        return points


def parts(master: Master) -> list[Part]:
    written = [Part(each, True) for each in master.questions if each.model_answer is not None]
    return written + [Part(question, False) for question in master.checked]


class Mark(NamedTuple):
    points: float | None = None
    comment: str = ""
    answer: str = ""  # the fingerprint of what was marked


class Manual:
    def __init__(self, path: Path, master: Master, aliases: dict[Student, list[Student]]) -> None:
        """``aliases`` has every student, and the names and ids that they go by."""
        self.path = path
        self.marks: dict[tuple[Student, str], Mark] = {}
        self._lines: dict[tuple[Student, str], list[list[str]]] = defaultdict(list)
        self._students: dict[str, set[Student]] = defaultdict(set)
        self._ids = {who: {letters(each.id) for each in known} for who, known in aliases.items()}
        for student, known in aliases.items():
            for name in filter(None, chain(*known)):
                self._students[letters(name) or name].add(student)
        self._parts = {part.name.casefold(): part for part in parts(master)}
        for part in parts(master):  # With no written answer, a question's name means its checks.
            self._parts.setdefault(part.question.name.casefold(), part)
        self._table = table = _read(path)
        for number, line in zip(table.numbers, table.rows, strict=True):
            try:
                self._read_line(line)
            except GradingError as error:
                who = self._cell(line, "student")
                raise GradingError(f"{path}, row {number} ({who}): {error}") from None

    def put(self, student: Student, part: str, mark: Mark, was: Student | None = None) -> None:
        """Change one mark, leaving every other row and column as it is. Then ``save``."""
        self.marks.pop((was or student, part), None)
        if not (lines := self._lines.pop((was or student, part), [])):
            lines = [[""] * len(self._table.header)]
            self._table.rows += lines
        comment = "\n".join(map(as_text, mark.comment.strip().splitlines()))
        values = (*map(as_text, student), part, number_text(mark.points), comment, mark.answer)
        for line in lines:
            for column, value in zip(_COLUMNS, (*values, str(FORMAT)), strict=True):
                line[self._table.find(column) or 0] = value
        self._lines[student, part] = lines
        self.marks[student, part] = mark._replace(comment=from_text(comment))

    def save(self) -> None:
        write_whole(self.path, csv_text([self._table.header, *self._table.rows]), "utf-8-sig")

    def _cell(self, line: list[str], column: str) -> str:
        return from_text(line[self._table.find(column) or 0])

    def _read_line(self, line: list[str]) -> None:
        name, own_id, question, points, comment, answer, version = (
            self._cell(line, column) for column in _COLUMNS
        )
        if (read_number(version) or 0) > FORMAT:
            raise GradingError(f"it is in format {version}, which is too new: upgrade mhlab")
        if (part := self._parts.get(question.casefold().replace(" ", ""))) is None:
            known = ", ".join(dict.fromkeys(each.name for each in self._parts.values()))
            raise GradingError(f"the question must be one of {known}, not {question!r}")
        mark = Mark(part.read_points(points), comment, answer.lower())
        if mark[:2] == (None, "") and not self._students.get(letters(name) or name):
            return  # a mark that was taken back, for a student who has since left
        key = self._student(name, own_id), part.name
        if self.marks.setdefault(key, mark)[:2] != mark[:2]:
            raise GradingError(f"an earlier row gives this student another mark for {part.name}")
        self._lines[key].append(line)

    def _student(self, name: str, own_id: str) -> Student:
        found = self._students.get(letters(name or own_id) or name, set())
        if own_id:
            found = {each for each in found if letters(own_id) in self._ids[each]}
        if len(found) > 1:
            found = {each for each in found if each.name == name} or found
        if not found:
            who = f"{name!r} with the id {own_id}" if own_id else repr(name)
            raise GradingError(f"there is no student {who}. Spell them as grades.csv does")
        if len(found) > 1:
            raise GradingError(f"{len(found)} students have this name. Give the student_id as well")
        return next(iter(found))


def _read(path: Path) -> Table:
    if not path.exists() or not path.read_bytes().strip():
        return Table(list(_COLUMNS), [], [])
    wanted = "the columns student, question, points and comment"
    table = read_table(path, lambda each: None not in map(each.find, _NEEDED), wanted)
    table.header = ["comment" if letters(name) == "comments" else name for name in table.header]
    for column in _COLUMNS:
        if [letters(cell) for cell in table.header].count(letters(column)) > 1:
            raise GradingError(f"{path} has two columns headed {column}")
        if table.find(column) is None:
            table.header.append(column)
            for line in table.rows:
                line.append("")
    return table
