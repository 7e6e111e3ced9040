"""What the homework's checks make of blank, right, mistaken and lazy answers."""

import copy
import pickle
import re
from functools import cache

import numpy as np
import pytest

from tests.homework import marking
from tests.homework.marking import HOMEWORKS, answers, judge, mark, master, run
from tests.homework.mistakes import MISTAKES

QUESTIONS = [(name, question.name) for name in HOMEWORKS for question in master(name).checked]
each_question = pytest.mark.parametrize(("name", "question"), QUESTIONS)

# The checks of these questions run long chains. In `make test`, the masters try them under nbval.
LONG_QUESTIONS = {
    "broken", "diagnosis", "fit", "islands", "mixture", "persistent", "quadratic", "sampler",
    "scaling", "slice", "steps", "thrifty", "wrong_prior",
}  # fmt: skip


def slow_if_long(question, *values, **options):
    marks = [pytest.mark.slow] if question in LONG_QUESTIONS else []
    return pytest.param(*values, marks=marks, **options)


def named(name, question):
    return next(each for each in master(name).checked if each.name == question)


@cache
def blank(name):
    return marking.functions_in(marking.blank_path(name))


def student(name, source):
    return run(master(name), f"{blank(name)}\n{source}")


@pytest.mark.parametrize("name", HOMEWORKS)
def test_every_check_of_a_blank_says_that_it_is_unanswered(name):
    stubs = student(name, "")
    checks = [check for question in master(name).questions for check in question.checks]
    assert {judge(master(name), check, stubs).outcome for check in checks} == {"unanswered"}


class LookUp:
    """Learns what a right answer returns to the visible checks, and then knows only that."""

    def __init__(self, function):
        self.function, self.table, self.learning = function, {}, True

    def __call__(self, *arguments):
        plain = [a for a in arguments if not callable(a) and not isinstance(a, np.random.Generator)]
        key = self.key(plain)
        if self.learning:
            self.last = self.function(*arguments)
            self.table.setdefault(key, []).append(copy.copy(self.last))
            return self.last
        known = self.table.get(key, [self.last])
        known.append(known.pop(0))
        return known[-1]

    @staticmethod
    def key(arguments):
        try:
            return pickle.dumps(arguments)
        except (AttributeError, pickle.PicklingError):
            # They hold a local function, so the calls go by their order.
            return None


@pytest.mark.parametrize(
    ("name", "question"), [slow_if_long(question, name, question) for name, question in QUESTIONS]
)
def test_a_right_answer_earns_everything_and_looking_up_its_numbers_a_quarter(name, question):
    """The answers in answers/right go through the grader, in test_notebooks."""
    question, right = named(name, question), student(name, answers(name, "right_another_way"))
    tables = {answer: LookUp(right[answer]) for answer in question.answers}
    for check in question.checks:
        assert judge(master(name), check, right if check.hidden else tables) == ("passed", "")
    for table in tables.values():
        table.learning = False
    assert mark(master(name), question, tables).points <= question.points / 4


@pytest.mark.parametrize(
    ("name", "question"), [slow_if_long(question, name, question) for name, question in QUESTIONS]
)
def test_a_lazy_answer_earns_at_most_a_quarter(name, question):
    question, lazy = named(name, question), student(name, answers(name, "lazy"))
    assert mark(master(name), question, lazy).points <= question.points / 4


@pytest.mark.parametrize(
    "mistake",
    [slow_if_long(each.question, each, id=f"{each.question}: {each.advice}") for each in MISTAKES],
)
def test_a_typical_mistake_is_named_and_loses_the_points_that_it_should(mistake):
    found = mark(master(mistake.name), mistake.question, student(mistake.name, mistake.source))
    assert mistake.advice in found.visible
    assert found.points == mistake.earns
    # The check itself must explain the failure, not an exception inside it.
    assert not re.search("could not use| raised [A-Z]", found.visible + found.hidden)


@each_question
def test_every_question_has_three_mistakes_or_more(name, question):
    assert sum((each.name, each.question) == (name, question) for each in MISTAKES) >= 3


READY_MADE = """
def {0}(*arguments):
    mhlab.sample(lambda x: -x * x, 0.0, 5, warmup=0, kernel=mhlab.OneAtATime(mhlab.NormalStep(1)))
    return honest(*arguments)
"""


@pytest.mark.parametrize(
    ("name", "question"),
    [("homework_2", "sampler"), ("homework_6", "islands"), ("homework_6", "leapfrog")]
    + [("homework_4", question) for question in ("thrifty", "scaling", "persistent")],
)
def test_calling_our_sampler_earns_nothing_and_the_question_says_so(name, question):
    question = named(name, question)
    (answer,) = question.answers
    source = f"{answers(name, 'right')}\nhonest = {answer}\n{READY_MADE.format(answer)}"
    found = mark(master(name), question, student(name, source))
    assert found.points == 0
    assert "calls mhlab's" in found.visible
    assert (
        "earns nothing" in next(c for c in master(name).cells if question.title in c.source).source
    )


RESEEDING = """
def {0}(*arguments):
    own = np.random.default_rng(0)
    return honest(*[own if isinstance(a, np.random.Generator) else a for a in arguments])
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "question"),
    [("homework_2", "sampler"), ("homework_4", "thrifty"), ("homework_6", "islands")],
)
def test_a_right_sampler_that_reseeds_itself_is_warned_and_keeps_its_marks(name, question):
    question = named(name, question)
    (answer,) = question.answers
    source = f"{answers(name, 'right')}\nhonest = {answer}\n{RESEEDING.format(answer)}"
    found = mark(master(name), question, student(name, source))
    assert found.points == question.points
    assert "reseeds itself" in found.visible


def test_a_likelihood_that_is_wrong_everywhere_is_not_blamed_on_clipping():
    source = answers("homework_5", "right").replace("special.log_expit(-z)", "(1 - log_expit(z))")
    wrong = student("homework_5", f"from scipy.special import log_expit\n{source}")
    found = mark(master("homework_5"), "model", wrong)
    assert found.points == 0 and "Clipping" not in found.visible


@pytest.mark.parametrize("ignored", ["exponential", "laplace"])
def test_a_sampler_that_takes_some_numbers_from_elsewhere_loses_the_point_for_rng(ignored):
    question = named("homework_2", "sampler")
    source = answers("homework_2", "right")
    assert f"rng.{ignored}(" in source
    source = source.replace(f"rng.{ignored}(", f"own.{ignored}(")
    source = f"own = np.random.default_rng(0)\n{source}"
    found = mark(master("homework_2"), question, student("homework_2", source))
    assert found.points == question.points - 1
    assert "do not come from `rng`" in found.visible
    assert "two different chains from the same seed" in found.visible
