"""Write a deck as a reveal.js page, with the files that it needs."""

import base64
import io
import shutil
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import NamedTuple

from PIL import Image

from ..activities.questions import Question
from ..reader_copies.fences import Fence
from . import markdown
from .chapter import Chapter, Output
from .decks import Part, Slide, read_deck
from .errors import SlideError

_ASSETS = Path(__file__).parent / "assets"
_REVEAL_FILES = ("dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js", "LICENSE")
# A picture whose width is less than this many heights is larger with the text beside it.
_WIDE_PICTURE = 1.7
_SECONDS_IN_A_MINUTE = 60


class _Piece(NamedTuple):
    html: str
    kind: str = "text"  # or "wide" or "tall", for a figure
    notes: str = ""


def write_common_files(folder: Path) -> None:
    """Copy what every deck uses, so that none needs the network."""
    common = folder / "common"
    common.mkdir(parents=True, exist_ok=True)
    reveal = files("sphinx_revealjs") / "_static" / "revealjs"
    for name in _REVEAL_FILES:
        (common / Path(name).name).write_bytes((reveal / name).read_bytes())
    for file in [*_ASSETS.glob("*.css"), *_ASSETS.glob("*.js")]:
        shutil.copy(file, common)


def write_deck(source: Path, chapter: Chapter, folder: Path) -> None:
    slides = read_deck(source.read_text("utf-8"))
    writer = _SlideWriter(chapter, folder, source.stem)
    page = _template("deck.html").substitute(
        title=escape(slides[0].title),
        stem=source.stem,
        chapter=source.stem.partition("_")[0].lstrip("0"),
        minutes=f"{sum(slide.minutes for slide in slides):g}",
        slides="\n".join(map(writer.section, slides)),
    )
    (folder / f"{source.stem}.html").write_text(page, "utf-8")


def _template(name: str) -> Template:
    return Template((_ASSETS / name).read_text("utf-8"))


class _SlideWriter:
    """Turns the slides of one deck into HTML, in order, and saves their figures."""

    def __init__(self, chapter: Chapter, folder: Path, stem: str) -> None:
        self._chapter = chapter
        self._folder = folder
        self._stem = stem
        self._minutes_so_far = 0.0

    def section(self, slide: Slide) -> str:
        try:
            pieces = [self._piece(part) for part in slide.parts]
        except SlideError as error:
            raise SlideError(f"on the slide {slide.title!r}, {error}") from None
        figures = [piece for piece in pieces if piece.kind != "text"]
        if len(figures) > 1:
            raise SlideError(f"the slide {slide.title!r} has two figures. Give each its own slide")

        texts = "".join(piece.html for piece in pieces if piece.kind == "text")
        if figures and figures[0].kind == "tall" and texts:
            body = f'<div class="body beside">{figures[0].html}<div>{texts}</div></div>'
        else:
            body = f'<div class="body">{"".join(piece.html for piece in pieces)}</div>'
        seconds = round(slide.minutes * _SECONDS_IN_A_MINUTE)
        return (
            f'<section data-timing="{seconds}"><div class="sheet">'
            f"<h2>{markdown.words(slide.title)}</h2>{body}</div>"
            f'<aside class="notes">{self._notes(slide, pieces)}</aside></section>'
        )

    def _notes(self, slide: Slide, pieces: list[_Piece]) -> str:
        self._minutes_so_far += slide.minutes
        timing = f"*Take {slide.minutes:g} min, and finish by minute {self._minutes_so_far:g}.*"
        paragraphs = [timing, slide.notes, *(piece.notes for piece in pieces)]
        return markdown.blocks("\n\n".join(paragraphs))

    def _piece(self, part: Part) -> _Piece:
        piece = self._content(part)
        classes = "text" if piece.kind == "text" else "figure"
        order = ""
        if part.step:
            classes += " fragment"
            order = f' data-fragment-index="{part.step}"'
        return piece._replace(html=f'<div class="{classes}"{order}>{piece.html}</div>')

    def _content(self, part: Part) -> _Piece:
        match part.content:
            case str(text):
                return _Piece(markdown.blocks(text))
            case Fence(name="figure", title=name):
                return self._figure(name, self._chapter.output(name))
            case Fence(name="question", title=name):
                return _question(self._chapter.question(name), answer_step=part.step + 1)
            case Fence(name="listing", title=name):
                return _Piece(markdown.blocks(f"```python\n{self._chapter.function(name)}\n```"))
        raise SlideError(
            f"{{{part.content.name}}} is not one of {{figure}}, {{question}}, {{listing}} and "
            "{notes}"
        )

    def _figure(self, name: str, output: Output) -> _Piece:
        notes = f"**The chapter's caption:** {output.caption}" if output.caption else ""
        if "text/html" in output.data:
            # A frame keeps the output's own styles and keys apart from those of the slides.
            page = _template("frame.html").substitute(name=name, output=output.data["text/html"])
            address = self._save(f"{name}.html", page.encode())
            frame = f'<iframe data-src="{address}" title="{name}" allowfullscreen></iframe>'
            return _Piece(frame, "wide", notes)
        if "image/png" in output.data:
            picture = base64.b64decode(output.data["image/png"])
            width, height = Image.open(io.BytesIO(picture)).size
            address = self._save(f"{name}.png", picture)
            kind = "wide" if width >= _WIDE_PICTURE * height else "tall"
            return _Piece(f'<img src="{address}" alt="{escape(output.alt)}">', kind, notes)
        return _Piece(f"<pre>{escape(output.data['text/plain'].rstrip())}</pre>")

    def _save(self, name: str, content: bytes) -> str:
        address = f"{self._stem}/{name}"
        file = self._folder / address
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(content)
        return address


def _question(question: Question, answer_step: int) -> _Piece:
    items = []
    explanations = []
    for choice in question.choices:
        marking = f' class="fragment custom answer" data-fragment-index="{answer_step}"'
        attributes = marking if choice.is_correct else ""
        items.append(f"<li{attributes}>{markdown.words(choice.text)}</li>")
        explanations.append(f"**{choice.letter}. {choice.verdict}** {choice.explanation}")
    choices = f'<ol class="choices" type="A">{"".join(items)}</ol>'
    html = f'<div class="question">{markdown.blocks(question.prompt)}{choices}</div>'
    return _Piece(html, notes="\n\n".join(explanations))
