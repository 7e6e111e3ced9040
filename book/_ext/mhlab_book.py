"""The book's own Sphinx extension for its pages: what _config.yml cannot say."""

import builtins
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import ConfigError
from sphinx.util import logging

from .below_title import add_below_title
from .reader_copies.addresses import find_addresses
from .reader_copies.contents import Contents
from .reader_copies.copies import copies_of
from .reader_copies.errors import CopyError
from .reader_copies.install_cell import write_archive
from .reader_copies.links import Links
from .reader_copies.writing import write

# Colab opens only what is in a GitHub repository, so the workflow pushes the copies to this branch.
COLAB_BRANCH = "generated-notebooks"

# A cell's first comment, after any of the homework's markers.
FIRST_COMMENT = re.compile(r"(?:# *mhlab:.*\n)*# +(?!mhlab:)(.+)")

# The theme makes its buttons at priority 501, and a higher number runs later.
_AFTER_THE_THEME = 600


def add_launch_buttons(app: Sphinx, config: Config) -> None:
    """Offer Binder and Colab, if the book has a repository on GitHub for them to open."""
    try:
        repository = find_addresses(Path(app.srcdir)).repository
    except CopyError as error:
        raise ConfigError(str(error)) from None
    if not repository:
        return
    options = config.html_theme_options
    options.update(repository_url=repository, use_repository_button=True)
    options["launch_buttons"].update(
        binderhub_url="https://mybinder.org",
        colab_url="https://colab.research.google.com",
        notebook_interface="jupyterlab",
    )


def point_buttons_at_copies(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Make a page's buttons lead to the reader's copy of a notebook, and not to its source."""
    if context.get("page_source_suffix") != ".ipynb":
        return
    source = f"{page}.ipynb"
    name = Path(source).name
    copy = f"notebooks/{name}"
    for group in context["header_buttons"]:
        for button in group.get("buttons", []):
            if button.get("label") == "download-source-button":
                button["url"] = context["pathto"](copy, resource=True)
                button["tooltip"] = "Download a notebook to work in"
            elif button["text"] == "Binder":
                button["url"] = button["url"].replace(source, copy)
            elif button["text"] == "Colab":
                branch = app.config.html_theme_options["repository_branch"]
                source_on_github = f"{branch}/{source}"
                copy_on_github = f"{COLAB_BRANCH}/{name}"
                button["url"] = button["url"].replace(source_on_github, copy_on_github)


def write_copies(app: Sphinx, env: BuildEnvironment) -> None:
    """Put the package and the readers' notebooks into the site.

    This is done before the pages are written, while a warning can still fail the build.
    """
    root = Path(app.srcdir)
    site_folder = Path(app.outdir)
    write_archive(root, site_folder)

    contents = Contents(root)
    site_address = find_addresses(root).site
    for page in contents.notebooks():
        if str(page.with_suffix("")) not in env.found_docs:
            continue
        try:
            copies = copies_of(Links(contents, page, site_address, in_site=True))
        except CopyError as error:
            logging.getLogger(__name__).warning(str(error))
            continue
        for name, notebook in copies.items():
            write(notebook, site_folder / "notebooks" / name)


def add_notebook_download(app: Sphinx, doctree: nodes.document) -> None:
    """Offer the notebook of a homework or a lab just below the title of its page."""
    source = Path(app.env.doc2path(app.env.docname))
    if source.parent.name in ("homework", "labs") and source.suffix == ".ipynb":
        link = f'<a href="../../notebooks/{source.name}" download>Download {source.name}</a>'
        offer = f"{link} and work through it in JupyterLab or Colab."
        add_below_title(doctree, offer, css_class="homework-download")


def label_folded_cells(app: Sphinx, doctree: nodes.document) -> None:
    """Show a folded cell's first comment in place of the words "Show code"."""
    for cell in doctree.findall(nodes.container):
        if not cell.get("hide_mode"):
            continue
        code = cell.next_node(nodes.literal_block)
        if code is None:
            continue
        comment = FIRST_COMMENT.match(code.astext())
        if comment:
            cell["prompt_show"] = comment[1].replace("`", "")


def leave_builtins_unlinked(
    app: Sphinx, env: BuildEnvironment, reference: addnodes.pending_xref, text: nodes.Element
) -> nodes.Element | None:
    """Show names such as `float` as plain text. They have no page here, and are not mistakes."""
    is_builtin = reference["refdomain"] == "py" and hasattr(builtins, reference["reftarget"])
    return text if is_builtin else None


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", add_launch_buttons)
    app.connect("doctree-read", add_notebook_download)
    app.connect("doctree-read", label_folded_cells)
    app.connect("missing-reference", leave_builtins_unlinked)
    app.connect("html-page-context", point_buttons_at_copies, priority=_AFTER_THE_THEME)
    app.connect("env-updated", write_copies)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
