"""Decide how a batch is named, and gather its files by student. In doubt, files are kept apart."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from mhlab.grading._collecting import names
from mhlab.grading._collecting.download import File, Ignored, stem
from mhlab.grading._collecting.names import Label, Labels, Student
from mhlab.grading._errors import GradingError
from mhlab.grading._masters.master import Master
from mhlab.grading._tables import letters

# Words in a file's name that do not say whose it is.
_IMPERSONAL = re.compile(
    r"hw|home|work|homework|assignment|lab|ps|pset|problem|set|sheet|exercises?|ex|week|project"
    r"|task|untitled|scratch|draft|final|copy|of|old|new|backup|test|my|v|solutions?|answers?"
    r"|notebooks?|submissions?|[0-9]{1,2}"
)


@dataclass
class Submission:
    student: Student
    scheme: str
    files: list[tuple[File, Label]] = field(default_factory=list)

    @property
    def notebooks(self) -> list[tuple[File, Label]]:
        return [(file, label) for file, label in self.files if file.is_notebook]

    @property
    def doubts(self) -> list[str]:
        return sorted({label.doubt for _, label in self.files} - {""})


@dataclass
class Download:
    scheme: str
    submissions: list[Submission]
    ignored: list[Ignored]


def by_student(
    files: list[File],
    master: Master,
    scheme: str = "auto",
    canvas_ids: Collection[str] = (),
    earlier: Collection[str] = (),
) -> Download:
    """``earlier`` names the notebooks of past batches, which can show that a folder is shared."""
    readers = {
        "moodle": names.moodle,
        "blackboard": names.blackboard,
        "brightspace": names.brightspace,
        "gradescope": names.gradescope,
        "canvas": lambda files: names.canvas(files, canvas_ids),
        "folders": names.folders,
        "plain": names.plain,
    }
    doubts: dict[str, str] = {}
    if scheme == "auto":
        for scheme, read in readers.items():
            labels = read(files)
            doubted = _doubtful(scheme, labels, files, master, canvas_ids, earlier)
            # Nearly every plain download is one folder deep, which is no cause for remark.
            if scheme != "folders" or len({label.student for label in labels.values()}) > 1:
                doubt = f"Kept apart, in doubt. If these are {scheme} names, give --names {scheme}."
                doubts = dict.fromkeys(doubted, doubt) | doubts
            labels = {name: label for name, label in labels.items() if name not in doubted}
            if _fits(scheme, labels, files):
                break
    elif not (labels := readers[scheme](files)):
        raise GradingError(f"no file is named as --names {scheme} expects")

    strays = names.plain([file for file in files if file.name not in labels])
    if scheme == "plain":
        labels, strays = {}, labels
    gathered: dict[tuple[str, Student], Submission] = {}
    ignored = []
    for file in files:
        if label := labels.get(file.name):
            kind = scheme
        elif label := strays.get(file.name):
            misfit = (
                "" if scheme == "plain" else f"The file's name does not fit the {scheme} scheme."
            )
            kind, label = "plain", replace(label, doubt=doubts.get(file.name, misfit))
        else:
            ignored.append(Ignored(file.name, "not a notebook, and not any one student's"))
            continue
        student = label.student
        who = Student("", student.id) if kind in ("canvas", "brightspace") else student
        gathered.setdefault((kind, who), Submission(student, kind)).files.append((file, label))
    submissions = sorted(gathered.values(), key=lambda each: alphabetical(each.student))
    return Download(scheme, submissions, ignored)


def alphabetical(student: Student) -> tuple[str, Student]:
    return letters(student.name), student


def _fits(scheme: str, labels: Labels, files: list[File]) -> bool:
    """The loose schemes must account for half of the batch. The others cannot match by chance."""
    if scheme not in ("canvas", "folders"):
        return bool(labels)
    counted = [f for f in files if f.is_notebook or (scheme == "canvas" and f.name in labels)]
    return 0 < len(counted) <= 2 * sum(file.name in labels for file in counted)


def _doubtful(
    scheme: str,
    labels: Labels,
    files: list[File],
    master: Master,
    canvas_ids: Collection[str],
    earlier: Collection[str],
) -> set[str]:
    """The files of each "student" who may really be several."""
    notebooks: dict[Student, list[Label]] = defaultdict(list)
    for file in files:
        if file.name in labels and file.is_notebook:
            notebooks[labels[file.name].student].append(labels[file.name])
    doubted = set()
    if scheme == "canvas":
        alone = len({label.student for label in labels.values()}) == 1
        unknown = (student for student in notebooks if student.id not in canvas_ids)
        doubted = {each for each in unknown if _unlike_canvas(notebooks[each], alone, master)}
    if scheme == "folders":
        now = {each: [label.path for label in theirs] for each, theirs in notebooks.items()}
        ever = {
            each: paths + [f"/{name}".partition(f"/{each.name}/")[2] for name in earlier]
            for each, paths in now.items()
        }
        # A download that is one folder deep says nothing of whose its files are.
        doubted = _naming_more_people_than(1 if len(now) > 1 else 0, now, master)
        doubted |= _naming_more_people_than(1, ever, master)
    return {name for name, label in labels.items() if label.student in doubted}


def _naming_more_people_than(
    most: int, paths: dict[Student, list[str]], master: Master
) -> set[Student]:
    personal = {each: {_personal(p, master) for p in set(paths[each])} - {""} for each in paths}
    uses = Counter(name for theirs in personal.values() for name in theirs)
    return {each for each in paths if sum(uses[name] == 1 for name in personal[each]) > most}


def _unlike_canvas(theirs: list[Label], alone: bool, master: Master) -> bool:
    """homework_6_20260001_Ann has the form of Canvas's names, but is not one."""
    name = theirs[0].student.name
    if name.startswith(("anon_", "_")):
        return False
    if name != name.lower() or not _personal(name, master):
        return True
    # Canvas gives each of a student's files its own id and its own name.
    if min(len({each.file_id for each in theirs}), len({e.path for e in theirs})) < len(theirs):
        return True
    personal = {_personal(label.path, master) for label in theirs}
    return alone and len(personal - {""}) > 1


def _personal(path: str, master: Master) -> str:
    """The words of a name that could tell one student from another."""
    if stem(path).isdigit():
        return path
    known = set(_words(f"{master.name} {master.title}"))
    words = _words(path.rpartition("/")[0] + " " + stem(path))
    return " ".join(word for word in words if word not in known and not _IMPERSONAL.fullmatch(word))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", text.casefold())
