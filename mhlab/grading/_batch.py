"""Add a batch of submissions to a results folder, keeping each result as soon as it is known."""

import hashlib
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from tqdm import tqdm

from mhlab.grading._collecting.download import Ignored, open_download
from mhlab.grading._collecting.roster import read_roster
from mhlab.grading._collecting.submissions import Download, Submission, by_student
from mhlab.grading._console import say
from mhlab.grading._errors import GradingError, Status
from mhlab.grading._files import fingerprint
from mhlab.grading._grader import Grader
from mhlab.grading._marking.folder import Folder, folder_for, new_page
from mhlab.grading._marking.gradebook import Gradebook
from mhlab.grading._marking.manual import KEEP, NOTHING_HANDED_IN
from mhlab.grading._marking.rows import Row, Work
from mhlab.grading._masters.master import read_master
from mhlab.grading._publishing.reports import publish
from mhlab.grading._running.runner import Cancelled, Limits
from mhlab.grading._running.sandbox import choose_box

_SECONDS_BETWEEN_SAVES = 10


@dataclass(frozen=True)
class Options:
    limits: Limits
    jobs: int = 1
    names: str = "auto"
    roster: Path | None = None
    sandbox: str = "auto"


@dataclass
class _Task:
    submission: Submission
    row: Row
    replaces: list[Row] = field(default_factory=list)


def grade(master_path: Path, submissions: Path, out: Path, options: Options) -> Gradebook:
    master = read_master(master_path)
    if out.resolve() == submissions.resolve():
        raise GradingError("--out must not be the folder of submissions itself")
    folder = folder_for(out, master)
    folder.roster = read_roster(options.roster) if options.roster else folder.roster
    with open_download(submissions, out) as (files, ignored):
        canvas_ids = folder.roster.canvas_ids if folder.roster else ()
        earlier = [row.file for row in folder.rows.values()]
        download = by_student(files, master, options.names, canvas_ids, earlier)
        if options.names == "auto" and _were_plain(download, folder):
            download = by_student(files, master, "plain")
        ignored += download.ignored
        if not download.submissions:
            listed = "".join(f"\n  {name!r}: {reason}" for name, reason in ignored[:20])
            raise GradingError(f"found no notebook in {submissions}{listed}")
        say(f"Names: {download.scheme}. Students: {len(download.submissions)}. --names overrides.")
        for each in download.submissions:
            for doubt in each.doubts:
                say(f"{each.student.name}: {doubt}")

        private = [master_path, submissions, out, *filter(None, [options.roster])]
        box, news = choose_box(options.sandbox, private)
        say(news)
        grader = Grader(master, options.limits, box)
        tasks = _plan(folder, download.submissions, grader.conditions)
        # A fault in manual.csv must stop the command before anything is run or written.
        Gradebook(folder, [task.row for task in tasks if not task.replaces])
        if folder.proven != grader.conditions:
            grader.require_full_marks_for_master()
            folder.proven = grader.conditions

        folder.ignore((file.name for task in tasks for file, _ in task.submission.files), ignored)
        folder.save()
        _make_way(folder, tasks)
        try:
            _run(folder, grader, tasks, options.jobs)
        finally:
            folder.save()
            book = publish(folder)
    for name in sorted({file.name for file in files}.union(dict(ignored)) & folder.ignored.keys()):
        say(f"Ignored {name}: {folder.ignored[name]}")
    return book


def _were_plain(download: Download, folder: Folder) -> bool:
    """A few late files, each alone in its section's folder, look like a folder per student."""
    known = {row.file for row in folder.rows.values() if row.scheme == "plain"}
    names = {file.name for each in download.submissions for file, _ in each.notebooks}
    return download.scheme == "folders" and len(names & known) >= len(names) / 2


def _plan(folder: Folder, submissions: list[Submission], conditions: str) -> list[_Task]:
    """What has to be marked: whoever is new, has new files, or had other conditions."""
    pages = {page.casefold() for page in folder.rows}
    unclaimed = {row.page: row for row in folder.rows.values()}
    by_name = {row.who: row for row in folder.rows.values()}
    exact = {each.student: by_name[each.student] for each in submissions if each.student in by_name}
    for row in exact.values():
        del unclaimed[row.page]
    tasks = []
    for each in submissions:
        same = exact.get(each.student)
        row = Row(*each.student, same.page if same else new_page(each.student, pages))
        row.scheme, row.marked_by, row.notes = each.scheme, folder.checks, each.doubts
        row.handed_in, row.contents = [file.name for file, _ in each.files], _contents(each)
        row.key = fingerprint(conditions, row.contents, row.handed_in, row.scheme, row.notes)
        renamed = [
            unclaimed.pop(old.page) for old in list(unclaimed.values()) if _is_same(old, row)
        ]
        earlier = [same, *renamed] if same else renamed
        if same and same.key == row.key and not renamed:
            continue
        if not each.notebooks and (
            kept := next((old for old in earlier if old.checks or old.earned), None)
        ):
            say(f"{row.student} has no notebook in this batch, so {kept.file} still counts.")
            continue
        for old in earlier:
            if old.contents and old.contents != row.contents and old.points is not None:
                say(f"{row.student} has new files, which replace those that got {old.earned:g}.")
                row.notes.append(f"This replaces {old.file}, which got {old.earned:g}.")
        tasks.append(_Task(each, row, earlier))
    return tasks


def _is_same(old: Row, new: Row) -> bool:
    """Whether a row under another name is this student's, as after a change of ``--names``."""
    file = old.file or next(iter(old.handed_in), "")
    if file in new.handed_in:
        return True
    if old.scheme == "canvas" and old.student == f"anon_{old.student_id}":
        upload = file.partition(old.student)[2]  # Its id and name stay when names are revealed.
        return old.contents == new.contents and any(name.endswith(upload) for name in new.handed_in)
    if not new.student_id or (old.scheme, old.student_id) != (new.scheme, new.student_id):
        return False
    # Moodle numbers teams and participants in separate series.
    return new.scheme != "moodle" or old.contents == new.contents


def _contents(submission: Submission) -> str:
    digests = []
    for file, _ in submission.files:
        with suppress(GradingError):
            digests.append(hashlib.sha256(file.read()).hexdigest())
    return fingerprint(sorted(digests))


def _make_way(folder: Folder, tasks: list[_Task]) -> None:
    """Put in the new rows. Marks by hand follow their student, and note what they were for."""
    book = Gradebook(folder, [task.row for task in tasks if not task.replaces])
    manual, before = book.manual, dict(book.manual.marks)
    for task in tasks:
        for old, part in ((old, part) for old in task.replaces for part in book.parts):
            if mark := manual.marks.get((old.who, part.name)):
                if old.contents != task.row.contents and mark.answer in ("", KEEP):
                    mark = mark._replace(answer=part.answer(old))
                manual.put(task.row.who, part.name, mark, was=old.who)
        for part in book.parts if folder.rows and not task.replaces else ():
            if mark := manual.marks.get((task.row.who, part.name)):  # given while they were absent
                mark = mark._replace(answer=mark.answer or NOTHING_HANDED_IN)
                manual.put(task.row.who, part.name, mark)
    if manual.marks != before:
        manual.save()
    book.remember_answers()
    for task in tasks:
        folder.put(replace(task.row, key="", contents=""), Work())  # in case of an interrupt
        for old in task.replaces:
            if old.page != task.row.page:
                folder.remove(old)


def _run(folder: Folder, grader: Grader, tasks: list[_Task], jobs: int) -> None:
    def mark(task: _Task) -> list[Ignored]:
        try:
            row, work, passed_over = grader.mark(task.row, task.submission)
        except (Cancelled, GradingError):
            raise
        except Exception as error:  # No submission may stop the batch.
            note = f"The grader failed with {type(error).__name__}: {error}"
            row = replace(task.row, status=Status.GRADER_ERROR, notes=[note])
            work, passed_over = Work(), []
        folder.put(replace(row, key="") if row.status == Status.GRADER_ERROR else row, work)
        return passed_over

    publish(folder)
    saved = time.monotonic()
    pool = ThreadPoolExecutor(jobs)
    try:
        futures = as_completed([pool.submit(mark, task) for task in tasks])
        for future in tqdm(futures, "Grading", len(tasks), unit="student", disable=None):
            folder.ignore((), future.result())
            if time.monotonic() > saved + _SECONDS_BETWEEN_SAVES:
                with suppress(GradingError):  # Such as a half-typed manual.csv. The end reports it.
                    publish(folder)
                saved = time.monotonic()
    finally:
        grader.cancel.set()
        pool.shutdown(cancel_futures=True)
