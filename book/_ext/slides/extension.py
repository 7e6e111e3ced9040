"""A Sphinx extension that writes each chapter's slides, and links to them from the chapter."""

from pathlib import Path

import nbformat
from docutils import nodes
from jupyter_cache import get_cache
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from ..below_title import add_below_title
from .chapter import Chapter
from .errors import SlideError
from .pages import write_common_files, write_deck

_LOGGER = logging.getLogger(__name__)


def write_decks(app: Sphinx, env: BuildEnvironment) -> None:
    """This is done before the pages are written, while a warning can still fail the build."""
    folder = Path(app.outdir) / "slides"
    write_common_files(folder)
    for source in sorted(Path(app.srcdir).glob("book/slides/*.md")):
        try:
            write_deck(source, _chapter_with_outputs(app, source.stem), folder)
        except SlideError as error:
            _LOGGER.warning(f"The slides in {source} cannot be made: {error}.")


def _chapter_with_outputs(app: Sphinx, stem: str) -> Chapter:
    file = Path(app.srcdir) / "book" / "chapters" / f"{stem}.ipynb"
    if not file.is_file():
        raise SlideError(f"a deck is named for its chapter, but there is no {file.name}")
    cache = get_cache(app.config.nb_execution_cache_path)
    try:
        # With no metadata to merge, each cell keeps its present name and caption.
        _, notebook = cache.merge_match_into_notebook(nbformat.read(file, 4), cell_meta=())
    except KeyError:
        raise SlideError("their chapter has not run") from None
    return Chapter(notebook)


def add_link_to_slides(app: Sphinx, doctree: nodes.document) -> None:
    page = Path(app.env.docname)
    has_slides = (Path(app.srcdir) / "book" / "slides" / f"{page.name}.md").is_file()
    if page.parent.name == "chapters" and has_slides:
        link = f'<a href="../../slides/{page.name}.html">Lecture slides for this chapter</a>'
        add_below_title(doctree, link, css_class="slides-link")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", add_link_to_slides)
    app.connect("env-updated", write_decks)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
