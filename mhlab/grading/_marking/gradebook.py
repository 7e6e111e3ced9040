"""Add the marks given by hand to the automatic ones. A total is given only when it is final."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from mhlab.grading._collecting.names import Student
from mhlab.grading._collecting.roster import Person
from mhlab.grading._collecting.submissions import alphabetical
from mhlab.grading._errors import Status
from mhlab.grading._marking.folder import Folder
from mhlab.grading._marking.manual import KEEP, Manual, Mark, Part, parts
from mhlab.grading._marking.rows import Row
from mhlab.grading._masters.master import Master


@dataclass
class Standing:
    """Where one student stands. None is a mark that is not known yet."""

    row: Row
    people: list[Person]  # who this is in the roster
    status: str = ""
    notes: list[str] = field(default_factory=list)
    marks: dict[str, Mark] = field(default_factory=dict)  # by part
    points: dict[str, float | None] = field(default_factory=dict)  # from the checks, by question
    score: float | None = None
    bonus: float | None = None
    written: float | None = None
    waiting: list[str] = field(default_factory=list)  # why the total is not final

    @property
    def name(self) -> str:
        return self.people[0].name if len(self.people) == 1 else self.row.student

    @property
    def total(self) -> float | None:
        return None if self.waiting else _sum([self.score, self.bonus, self.written])

    def has_changed(self, part: Part) -> bool:
        """Whether the answer is no longer the one that was marked by hand."""
        mark, answer = self.marks.get(part.name, Mark()), part.answer(self.row)
        is_marked = mark.points is not None or bool(mark.comment)
        return is_marked and bool(answer) and mark.answer not in (answer, KEEP, "")

    def needs_mark(self, part: Part) -> bool:
        question = part.question
        is_owed = part.is_written and part.most > 0
        is_skipped = question.bonus and question.name not in self.row.written
        return is_owed and not is_skipped and self.marks.get(part.name, Mark()).points is None


class Gradebook:
    """The class as it is at this moment. ``newcomers`` are rows that are not in the folder yet."""

    def __init__(self, folder: Folder, newcomers: Iterable[Row] = ()) -> None:
        self.folder, self.master = folder, folder.master
        self.parts = parts(self.master)
        roster = folder.roster
        self.standings = [
            Standing(row, roster.match(row.who, row.scheme) if roster else [])
            for row in (*folder.rows.values(), *newcomers)
        ]
        self.unmatched = [each for each in self.standings if roster and not each.people]
        claims = Counter(person for each in self.standings for person in each.people)
        for person in roster.people if roster else ():
            if not claims[person]:
                absent = Row(person.name, person.id, "", Status.NO_SUBMISSION)
                self.standings.append(Standing(absent, [person]))
        self.standings.sort(key=lambda each: alphabetical(each.row.who))

        aliases = {
            each.row.who: [each.row.who, *(Student(p.name, p.id) for p in each.people)]
            for each in self.standings
        }
        self.manual = Manual(folder.path / "manual.csv", self.master, aliases)
        # A spreadsheet left open through a regrade forgets which answer each mark was for.
        remembered = folder.read("marked_for")
        for key, mark in self.manual.marks.items():
            earlier = Mark(*remembered.get(_entry_name(*key), ()))
            if not mark.answer and mark[:2] == earlier[:2]:
                self.manual.marks[key] = earlier
        for each in self.standings:
            self._settle(each)
            if any(claims[person] > 1 for person in each.people):
                each.waiting.append("another row is the same person in the roster")
        for each in self.unmatched:
            each.notes.append("Not found in the roster.")

    def overwritten(self) -> list[tuple[Standing, Part, Mark]]:
        """Entries from the marking page that manual.csv has lost, as when an old copy is saved."""
        entered = self.folder.read("entered")
        return [
            (each, part, Mark(*entry))
            for each in self.standings
            for part in self.parts
            if (entry := entered.get(_entry_name(each.row.who, part.name)))
            and Mark(*entry)[:2] != each.marks.get(part.name, Mark())[:2]
        ]

    def enter(self, entries: Iterable[tuple[Standing, Part, Mark]]) -> None:
        entered = self.folder.read("entered")
        for each, part, mark in entries:
            self.manual.put(each.row.who, part.name, mark)
            entered[_entry_name(each.row.who, part.name)] = self.manual.marks[
                each.row.who, part.name
            ]
        self.manual.save()
        self.folder.write("entered", entered)

    def remember_answers(self) -> None:
        marks = self.manual.marks.items()
        self.folder.write("marked_for", {_entry_name(*key): mark for key, mark in marks})

    def forget_entries(self) -> None:
        """Accept manual.csv as it is."""
        self.folder.write("entered", {})

    def _settle(self, each: Standing) -> None:
        row, master = each.row, self.master
        found = {part.name: self.manual.marks.get((row.who, part.name)) for part in self.parts}
        each.marks = {name: mark for name, mark in found.items() if mark}
        each.status, each.notes = row.status, list(row.notes)
        if row.points is not None and row.marked_by != self.folder.checks:
            each.status = Status.OUT_OF_DATE
            each.notes.append("The master's checks have changed. Grade this batch again.")
        written = []
        for part in self.parts:
            name, by_hand = part.question.name, each.marks.get(part.name, Mark()).points
            if part.is_written:
                written.append(None if each.needs_mark(part) else by_hand or 0)
            elif by_hand is None:
                each.points[name] = (row.points or {}).get(name)
            else:
                each.points[name] = by_hand
                each.notes.append(f"The points for the checks of {name} were set by hand.")
        each.score, each.bonus = _from_checks(master, each, False), _from_checks(master, each, True)
        each.written = _sum(written)

        if each.status == Status.OUT_OF_DATE or each.score is None or each.bonus is None:
            each.waiting.append(each.status)
        elif unmarked := [part.name for part in self.parts if each.needs_mark(part)]:
            each.waiting.append(f"written answers unmarked: {', '.join(unmarked)}")
        if changed := ", ".join(part.name for part in self.parts if each.has_changed(part)):
            each.status = Status.ANSWER_CHANGED if each.status == Status.OK else each.status
            each.notes.append(f"The answer has changed since it was marked by hand: {changed}.")
            each.waiting.append(f"answer changed since it was marked: {changed}")


def _from_checks(master: Master, standing: Standing, bonus: bool) -> float | None:
    points = [standing.points[each.name] for each in master.checked if each.bonus == bonus]
    if standing.row.points is None and not standing.marks:
        return None
    if bonus and standing.row.status == Status.NO_SUBMISSION:
        return sum(each or 0 for each in points)
    return _sum(points)


def _sum(points: list[float | None]) -> float | None:
    return None if None in points else round(sum(each or 0 for each in points), 9)


def _entry_name(student: Student, part: str) -> str:
    return " ".join((part, *student))
