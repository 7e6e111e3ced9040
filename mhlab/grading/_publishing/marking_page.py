"""The page behind ``mhlab mark``: one question at a time, for the whole class."""

import logging
import secrets
import threading
from collections import Counter
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, request
from werkzeug.serving import BaseWSGIServer, make_server

from mhlab.grading._errors import GradingError
from mhlab.grading._files import fingerprint
from mhlab.grading._marking.folder import open_folder
from mhlab.grading._marking.gradebook import Gradebook, Standing
from mhlab.grading._marking.manual import Mark, Part
from mhlab.grading._publishing.pages import page, script
from mhlab.grading._publishing.reports import publish
from mhlab.grading._tables import number_text

_COMMENTS_OFFERED = 9  # one for each digit key


def make_marking_server(path: Path, port: int = 0) -> tuple[BaseWSGIServer, str]:
    """The server, not yet started, and its address. Without the token in it, nothing is shown."""
    token = secrets.token_urlsafe(24)
    logging.getLogger("werkzeug").setLevel(logging.ERROR)  # Its log would repeat the token.
    server = make_server("127.0.0.1", port, _app(path, token), threaded=True)
    return server, f"http://127.0.0.1:{server.port}/{token}/"


def _app(path: Path, token: str) -> Flask:
    app = Flask(__name__, static_folder=None)
    one_writer = threading.Lock()

    @app.before_request
    def admit() -> None:
        given = request.path.split("/")[1]
        is_local = request.host.partition(":")[0] in ("127.0.0.1", "localhost")
        if not (is_local and secrets.compare_digest(given.encode(), token.encode())):
            abort(403, "Open the address that `mhlab mark` printed.")

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.setdefault("Cache-Control", "no-store")
        response.headers.update({"Referrer-Policy": "no-referrer", "X-Frame-Options": "DENY"})
        return response

    @app.errorhandler(GradingError)
    def explain(error: GradingError) -> Response:
        return Response(f"{error}.", 400, mimetype="text/plain")

    @app.get(f"/{token}/<any('marking.js', 'maths.js'):name>")
    def code(name: str) -> Response:
        headers = {"Cache-Control": "max-age=86400"}
        return Response(script(name), mimetype="text/javascript", headers=headers)

    @app.get(f"/{token}/")
    def show() -> str:
        return _show(Gradebook(open_folder(path)), request.args)

    @app.post(f"/{token}/<any(save, zeros, restore, accept):action>")
    def change(action: str) -> dict[str, str]:
        with one_writer:
            book = Gradebook(open_folder(path))
            reply = _ACTIONS[action](book, request.get_json()) or {}
            try:
                publish(book.folder)
            except GradingError as error:  # The mark itself is safe.
                reply["warning"] = f"Saved in manual.csv, but: {error}"
            return reply

    return app


def _handle(standing: Standing) -> str:
    """Stands for a student in an address, without giving away the name."""
    return fingerprint(*standing.row.who)[:12]


def _state(standing: Standing, part: Part) -> str:
    if standing.has_changed(part):
        return "changed"
    if standing.needs_mark(part):
        return "unmarked"
    return "marked" if standing.marks.get(part.name, Mark())[:2] != (None, "") else "optional"


def _version(mark: Mark) -> str:
    return fingerprint(number_text(mark.points), mark.comment)


def _blanks(book: Gradebook, part: Part) -> list[Standing]:
    """Those who handed in and wrote nothing. Others may be unrun, or have written in a PDF."""
    marked = (e for e in book.standings if e.row.points is not None and not e.row.unopened)
    return [e for e in marked if e.needs_mark(part) and part.question.name not in e.row.written]


def _part(book: Gradebook, name: str) -> Part:
    return next((part for part in book.parts if part.name == name), None) or abort(404)


def _show(book: Gradebook, query: Any) -> str:
    if not book.parts:
        raise GradingError("This homework has nothing to mark")
    part = _part(book, query["part"]) if "part" in query else book.parts[0]
    hide = query.get("hide") == "1"
    # In alphabetical order, a place in the list would give a name away.
    standings = sorted(book.standings, key=_handle) if hide else book.standings
    handles = [_handle(each) for each in standings]
    states = [
        _state(each, part) if each.row.page or each.marks else "optional" for each in standings
    ]
    to_do = [n for n, state in enumerate(states) if state in ("unmarked", "changed")]
    wanted = query.get("student")
    at = handles.index(wanted) if wanted in handles else next(iter(to_do), 0)
    standing = standings[at]
    mark = standing.marks.get(part.name, Mark())
    given = [each.marks[part.name] for each in standings if part.name in each.marks]
    # In the order of first use, so that a comment keeps its key.
    uses = Counter(each.comment for each in given if each.comment)
    ordered = [m for (_, name), m in book.manual.marks.items() if name == part.name and m.comment]
    comments = {m.comment: m.points for m in ordered}
    common = dict(uses.most_common(_COMMENTS_OFFERED))
    return page(
        "marking.html",
        ("marking.js",),
        served=True,
        title=f"Marking: {book.master.title}",
        book=book,
        part=part,
        hide=hide,
        labels=[f"Student {n}" if hide else each.name for n, each in enumerate(standings, 1)],
        standings=standings,
        handles=handles,
        states=states,
        at=at,
        left=len(to_do),
        next_to_do=next((n for n in to_do if n > at), next((n for n in to_do if n != at), None)),
        mark=mark,
        version=_version(mark),
        work=book.folder.work(standing.row),
        comments=sorted(comments.items(), key=lambda each: each[0] not in common),
        blanks=len(_blanks(book, part)),
        overwritten=len(book.overwritten()),
    )


def _save(book: Gradebook, entry: dict[str, str]) -> dict[str, str]:
    part = _part(book, entry["part"])
    standing = next((e for e in book.standings if _handle(e) == entry["student"]), None) or abort(
        404
    )
    current = standing.marks.get(part.name, Mark())
    if _version(current) != entry["version"]:
        raise GradingError(
            f"Not saved: manual.csv has changed, and gives {number_text(current.points) or 'no'} "
            "points here. Reload the page to see it"
        )
    # The answer is the one that the page showed, in case of a regrade since.
    mark = Mark(part.read_points(entry["points"]), entry["comment"], entry["answer"])
    book.enter([(standing, part, mark)])
    return {"version": _version(book.manual.marks[standing.row.who, part.name])}


def _zeros(book: Gradebook, entry: dict[str, str]) -> None:
    part = _part(book, entry["part"])
    book.enter(
        (
            each,
            part,
            each.marks.get(part.name, Mark())._replace(points=0, answer=part.answer(each.row)),
        )
        for each in _blanks(book, part)
    )


_ACTIONS: dict[str, Any] = {
    "save": _save,
    "zeros": _zeros,
    "restore": lambda book, entry: book.enter(book.overwritten()),
    "accept": lambda book, entry: book.forget_entries(),
}
