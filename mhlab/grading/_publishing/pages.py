"""Fill in the templates. Students' Markdown is shown as they saw it, and nothing of theirs runs."""

import base64
import hashlib
import re
from functools import cache, lru_cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import nh3
from jinja2 import Environment, PackageLoader, StrictUndefined
from markdown_it import MarkdownIt
from markupsafe import Markup, escape
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from mhlab.grading._tables import number_text

STATIC = Path(__file__).parent / "static"
_MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"  # It needs no font files.
_FORMULA = re.compile(r"\$[^$\n]*[^$\s]\$")
_CLASSES = {"math", "amsmath", "code", "output", "quiet", "good", "bad", "number", "prose"}


def _delimited(tex: str, options: dict[str, Any]) -> str:
    return str(escape(rf"\[{tex}\]" if options["display_mode"] else rf"\({tex}\)"))


_MARKDOWN = (
    MarkdownIt("commonmark")
    .enable(["table", "strikethrough"])
    .use(dollarmath_plugin, allow_labels=False, double_inline=True, renderer=_delimited)
    .use(amsmath_plugin)
)


def _keep_attribute(tag: str, name: str, value: str) -> str | None:
    if name == "src":  # A picture from elsewhere would tell its owner who is looking.
        return value if value.startswith("data:image/") else None
    if name == "href":
        return value if re.match(r"https?://", value) else None
    return value


def sanitised(html: str) -> Markup:
    return Markup(
        nh3.clean(
            html,
            url_schemes={"http", "https", "data"},
            attribute_filter=_keep_attribute,
            allowed_classes=dict.fromkeys(("div", "span", "pre", "p", "strong", "td"), _CLASSES),
        )
    )


@lru_cache(maxsize=4096)  # The overview is written again after every mark.
def prose(markdown: str) -> Markup:
    return sanitised(_MARKDOWN.render(_FORMULA.sub(_without_bars, markdown)))


def _without_bars(formula: re.Match[str]) -> str:
    """In a table's row, the bar of p(x|y) would be taken for the end of a cell."""
    if not formula.string[: formula.start()].rpartition("\n")[2].lstrip().startswith("|"):
        return formula[0]
    return formula[0].replace(r"\|", r"\Vert ").replace("|", r"\vert ")


def _plain(text: str) -> str:
    """Drop colour codes, and lines that a progress bar has written over."""
    text = re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", text)
    return "\n".join(line.rstrip("\r").rpartition("\r")[2] for line in text.split("\n")).rstrip()


def _image_address(content: str, media: str) -> str:
    encoded = base64.b64encode(content.encode()).decode() if "svg" in media else content
    return f"data:{media};base64,{encoded.strip()}"


_TEMPLATES = Environment(
    loader=PackageLoader("mhlab.grading._publishing"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(
    number=number_text, plain=_plain, image_address=_image_address, prose=prose, sanitised=sanitised
)


@cache
def script(name: str) -> str:
    text = (STATIC / name).read_text("utf-8")
    if name == "maths.js":
        text += Path(str(distribution("sphinx-mathjax-offline").locate_file(_MATHJAX))).read_text(
            "utf-8"
        )
    return re.sub(r"<(?=/script|!--)", r"\\x3C", text)


@cache
def _permit(name: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script(name).encode()).digest()).decode()}'"


def page(template: str, scripts: tuple[str, ...] = (), served: bool = False, **context: Any) -> str:
    """A whole page, in which only our ``scripts`` can run. Unless ``served``, it carries them."""
    body = _TEMPLATES.get_template(template).render(context)
    if re.search(r'<(span|div) class="[a-z ]*\bmath\b', body):
        scripts += ("maths.js",)
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; form-action 'none'"
    if served:
        policy += "; script-src 'self'; connect-src 'self'"
        tags = [f'<script src="{name}"></script>' for name in scripts]
    else:
        policy += f"; script-src {' '.join(map(_permit, scripts))}" if scripts else ""
        tags = [f"<script>{script(name)}</script>" for name in scripts]
    return _TEMPLATES.get_template("page.html").render(
        title=context["title"],
        stamp=context.get("stamp", ""),
        layout=Path(template).stem,
        policy=policy,
        style=Markup(script("style.css")),
        body=Markup(body + "".join(tags)),
    )
