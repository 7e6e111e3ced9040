"""The part of the grader that lives in the student's kernel, and runs the master's checks there."""

import base64
import copy
import importlib
import marshal
import os
import pdb
import re
import shutil
import sys
import traceback
from collections.abc import Iterator
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from IPython import get_ipython

from mhlab import homework
from mhlab.grading._running.protocol import FOLDER_VARIABLE, VERDICT
from mhlab.homework import _judge

_TRUSTED = re.compile(r"builtins|math|(numpy|scipy|mhlab)(\.[a-z]\w*)?")
_TESTING_LIBRARY = re.compile(r"(^|\.)(_?testing|unittest)\b")
_OBSTACLE = re.compile(
    r"((ModuleNotFound|Import|FileNotFound|Permission|OS|URL|Connection|Memory|EOF|Name)Error"
    r"|No module named|No such file|module '[\w.]+' has no attribute|`[\w.]+` was removed in).*"
)
_MOST_INPUTS = 20

_shell: Any = get_ipython()
_publish = _shell.display_pub.publish
_master: dict[str, Any] = {"__name__": "__main__", "get_ipython": get_ipython}
_pristine_data: dict[str, Any] = {}
_pristine_functions: dict[ModuleType, dict[str, Any]] = {}
_loaded: list[tuple[CodeType, str]] = []
_inputs: list[str] = []  # in this cell
_ever_asked: list[bool] = []
_raised: list[BaseException] = []
_folder = Path(os.environ[FOLDER_VARIABLE])
_start = Path.cwd()
_given = {
    _start / path.relative_to(_folder / "given"): path.read_bytes()
    for path in (_folder / "given").rglob("*")
    if path.is_file()
}


def start(setup: list[str]) -> None:
    """Run the master's set-up where the student's names cannot reach it."""
    _limit_files()
    _shell.ask_exit = lambda: None
    _shell.kernel.raw_input = _shell.kernel.getpass = _press_enter
    _shell.events.register("pre_execute", _inputs.clear)
    homework.check = _skip_check  # The student's copies of the checks count for nothing.
    _master["display"] = lambda *objects, **options: None
    pdb.set_trace = sys.breakpointhook = lambda *arguments, **options: None

    _put_back(_given)
    for code in setup:
        exec(_decoded(code), _master)
    # Only now, so that none of the student's modules can stand in for one that the set-up imports.
    if (_folder / "own").exists():
        shutil.copytree(_folder / "own", _folder / "work", dirs_exist_ok=True)
        shutil.rmtree(_folder / "own")
        importlib.invalidate_caches()
    for name, value in _master.items():
        if not name.startswith("__") and not callable(value):
            with suppress(Exception):
                _pristine_data[name] = copy.deepcopy(value)
    for name, module in list(sys.modules.items()):
        if _TRUSTED.fullmatch(name):
            _pristine_functions[module] = {
                key: value for key, value in vars(module).items() if callable(value)
            }
    for changed_by_jupyter in ("input", "_", "get_ipython"):
        _pristine_functions[sys.modules["builtins"]].pop(changed_by_jupyter, None)


def load(code: str, token: str) -> None:
    """A separate statement from ``run_check``, to keep the token off the student's call stack."""
    _loaded[:] = [(_decoded(code), token)]


def run_check() -> None:
    code, token = _loaded.pop()
    _undo_damage()
    defined: dict[str, Any] = {}
    exec(code, _master, defined)
    (function,) = defined.values()
    _raised.clear()
    with (
        open(os.devnull, "w") as nowhere,
        redirect_stdout(nowhere),
        redirect_stderr(nowhere),
        _files_as_given(),
    ):
        outcome, message = _judge(function, _shell.user_ns)
    verdict = {"outcome": outcome, "message": message, "obstacle": _obstacle(message)}
    verdict = {
        key: text[:4000].encode("utf-8", "replace").decode() for key, text in verdict.items()
    }
    if outcome == "passed":
        verdict["token"] = token
    _publish({VERDICT: verdict})


@contextmanager
def watching(hidden: bool) -> Iterator[None]:
    """Note what a check raises. What a testing library expected of a hidden one stays hidden."""
    try:
        yield
    except Exception as error:
        _raised.append(error)
        frame, _ = list(traceback.walk_tb(error.__traceback__))[-1]
        if hidden and _TESTING_LIBRARY.search(frame.f_globals.get("__name__", "")):
            raise AssertionError(_authors_message(error)) from None
        raise


def _authors_message(error: Exception) -> str:
    """NumPy adds to ``err_msg`` on the way down, so take it as it was first given."""
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    return next(
        (str(each.f_locals["err_msg"]) for each in frames if "err_msg" in each.f_locals), ""
    )


def _obstacle(message: str) -> str:
    """What stopped the answer, if it is something that may differ on the student's computer."""
    causes = [message]  # A check may have caught the error, and only reported it.
    for error in _raised:
        causes.insert(0, f"{type(error).__name__}: {error}")
        if isinstance(error, ImportError | OSError | MemoryError | EOFError):
            return causes[0]
    otherwise = "input() got only an empty line" if _ever_asked else ""
    return next((found[0] for cause in causes if (found := _OBSTACLE.search(cause))), otherwise)


@contextmanager
def _files_as_given() -> Iterator[None]:
    """A check finds the master's files where they began. The student then gets theirs back."""
    theirs = {}
    with suppress(OSError):
        for path, data in _given.items():
            if path.is_file() and path.read_bytes() != data:
                theirs[path] = path.read_bytes()
    _put_back(_given)
    try:
        with chdir(_start):
            yield
    finally:
        _put_back(theirs)


def _put_back(files: dict[Path, bytes]) -> None:
    for path, data in files.items():
        if not path.is_file() or path.read_bytes() != data:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)


def _undo_damage() -> None:
    """Mend slips such as ``np.mean = 3``, and data that an answer has changed in place."""
    for module, functions in _pristine_functions.items():
        for name, value in list(vars(module).items()):
            if isinstance(value, FunctionType) and value.__globals__ is _shell.user_ns:
                delattr(module, name)  # It may be hiding a name that the module loads lazily.
        module.__dict__.update(functions)
    _master.update(copy.deepcopy(_pristine_data))


def _decoded(code: str) -> CodeType:
    return marshal.loads(base64.b64decode(code))


def _skip_check(*arguments: Any, **options: Any) -> Any:
    return lambda function: None


def _press_enter(prompt: str = "", stream: object = None) -> str:
    _inputs.append(prompt)
    _ever_asked[:] = [True]
    if len(_inputs) > _MOST_INPUTS:
        raise EOFError("input() has nobody to ask during grading")
    print(f"{prompt} [input() gets an empty line during grading]")
    return ""


def _limit_files() -> None:
    if sys.platform != "win32":
        import resource

        for limit, size in ((resource.RLIMIT_FSIZE, 200 * 10**6), (resource.RLIMIT_CORE, 0)):
            with suppress(ValueError):  # The limit is already lower.
                resource.setrlimit(limit, (size, size))
