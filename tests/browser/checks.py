"""What must hold on every page. Each check takes a visit and returns the faults that it finds."""

import math
import re
from functools import cache
from html import unescape
from urllib.parse import unquote, urlsplit

MAX_PAGE_BYTES = 3_000_000
PHONE, DESKTOP = 360, 1280  # pixels
CODE_COLUMNS = 79

RAW_MARKUP = re.compile(
    r":::|```|\$(?!\d)|\\[a-zA-Z]{2,}|\\[(\[]|\]\(|\*\*\w[^*\n]*\*\*|\[\^\w+\]"
    r"|\{(?:admonition|doc|eq|exercise|func|numref|prf:\w+|ref|solution[\w-]*|term)\}"
    r"|:(?:class|func|label|meth):"
)
STRAY_OUTPUT = re.compile(
    r":\d+: \w*Warning|Traceback \(most|\d+%\||it/s\]"
    r"|<matplotlib\.|<Axes|<Figure size|Text\(\d| at 0x[0-9a-f]+|VBox\("
)


def find_faults(visit):
    """Run every check, with everything unfolded. Returns the faults by the check's name."""
    visit.page.evaluate(
        """async () => {
        await window.MathJax?.startup?.promise;
        document.querySelectorAll("article details").forEach(fold => fold.open = true);
        document.querySelectorAll("article .toggle-hidden.admonition .admonition-title")
            .forEach(title => title.click());
        await document.fonts.ready;
    }"""
    )
    faults = {check.__name__: check(visit) for check in CHECKS}
    return {name: found for name, found in faults.items() if found}


def _near(pattern, text):
    return [text[max(m.start() - 30, 0) : m.end() + 30] for m in pattern.finditer(text)]


def _describe(visit, selector, is_fault="true"):
    """The start of each element in the article that matches and is at fault."""
    return visit.page.locator(f"article :is({selector})").evaluate_all(
        f"all => all.filter(e => {is_fault})"
        ".map(e => e.cloneNode().outerHTML.slice(0, 100) + e.textContent.slice(0, 80))"
    )


def unrendered_maths(visit):
    # MathJax shows a command that it does not know in red, and reports nothing.
    errors = _describe(visit, "mjx-merror, mjx-container [mathcolor=red]")
    return errors + _describe(visit, ".math", "!e.querySelector('mjx-container')")


def raw_markup(visit):
    prose = visit.page.locator("article").first.evaluate(
        """article => {
        const copy = article.cloneNode(true);
        copy.querySelectorAll("pre, code, script, style, .math, .sig").forEach(e => e.remove());
        return copy.textContent;
    }"""
    )
    return _near(RAW_MARKUP, prose)


def stray_output(visit):
    printed = "\n".join(visit.page.locator(".cell_output pre").all_text_contents())
    unwanted = ".stderr, .traceback, script[type*='jupyter.widget']"
    return _describe(visit, unwanted) + _near(STRAY_OUTPUT, printed)


def sideways_scrolling(visit):
    """The page fits the window, and nothing is cut off that the reader cannot scroll to."""
    excess = visit.page.evaluate(
        "document.documentElement.scrollWidth - document.documentElement.clientWidth"
    )
    cut_off = """{
        if (e.getBoundingClientRect().right <= innerWidth + 1) return false;
        if (e.closest("mjx-assistive-mml")) return false;
        for (let box = e.parentElement; !box.matches("article"); box = box.parentElement)
            if (/auto|scroll/.test(getComputedStyle(box).overflowX)) return false;
        return true;
    }"""
    faults = _describe(visit, "*", f"(() => {cut_off})()")[:3]
    return faults + ([f"The page is {excess} pixels too wide."] if excess > 0 else [])


def clipped_code(visit):
    """On a desktop, every block of code has room for a full line, and none needs more."""
    if visit.page.viewport_size["width"] < DESKTOP:
        return []
    clipped = f"""{{
        if (!e.clientWidth) return false;
        const line = e.appendChild(document.createElement("div"));
        line.textContent = "0".repeat({CODE_COLUMNS});
        const lacksRoom = line.scrollWidth > line.clientWidth;
        line.remove();
        return lacksRoom || e.scrollWidth > e.clientWidth;
    }}"""
    return _describe(visit, ".cell pre, section > * > .highlight pre", f"(() => {clipped})()")


def disordered_headings(visit):
    """No level is skipped, and each is smaller and no bolder than the one above it."""
    headings = visit.page.locator("article :is(h1, h2, h3, h4, h5, h6)").evaluate_all(
        """all => all.filter(e => e.checkVisibility()).map(e => {
        const style = getComputedStyle(e);
        return [+e.tagName[1], parseFloat(style.fontSize), +style.fontWeight, e.textContent];
    })"""
    )
    faults, above = [], {0: (math.inf, math.inf)}
    for level, size, weight, text in headings:
        above = {each: look for each, look in above.items() if each < level}
        if level - 1 not in above:
            faults.append(f"{text!r} skips a level")
        elif size >= above[level - 1][0] or weight > above[level - 1][1]:
            faults.append(f"{text!r} looks as strong as the heading above it")
        above[level] = size, weight
    return faults


@cache
def _anchors(file):
    return set(map(unescape, re.findall(r'\b(?:id|name)="([^"]*)"', file.read_text("utf-8"))))


def is_broken(url, site):
    """Links within the book lead to a file and an anchor. Other sites are not contacted."""
    parts, file = urlsplit(url), site.file(url)
    if file is None:
        is_local = parts.netloc == urlsplit(site.url).netloc
        return is_local or parts.scheme not in ("http", "https", "mailto")
    if not file.is_file():
        return True
    return bool(parts.fragment) and unquote(parts.fragment) not in _anchors(file)


def broken_links(visit):
    links = visit.page.locator("a[href]").evaluate_all("all => all.map(a => a.href)")
    return sorted(url for url in set(links) if is_broken(url, visit.site))


def bad_figures(visit):
    # Without alt text, Sphinx fills in the file's name.
    no_alt = r"!e.alt.trim() || /\.(png|svg|jpe?g|webp)$/.test(e.alt)"
    return _describe(visit, "img", f"{no_alt} || (e.complete && !e.naturalWidth)")


def too_heavy(visit):
    """The page's own content: its HTML and pictures, without the theme that all pages share."""
    images = visit.page.locator("article img:not([src^='data:'])")
    urls = {visit.page.url, *images.evaluate_all("all => all.map(image => image.src)")}
    files = filter(None, map(visit.site.file, urls))
    weight = sum(file.stat().st_size for file in files if file.is_file())
    return [f"{weight:,} bytes"] if weight > MAX_PAGE_BYTES else []


def dead_controls(visit):
    """Every control has a label and, worked from the keyboard, changes its picture."""
    faults = _describe(visit, ".mhlab-explore :is(input, select)", "!e.ariaLabel || e.disabled")
    for figure in visit.page.locator(".mhlab-explore").all():
        fields = figure.locator("input, select").all()
        dead = set(fields)
        # A control may matter only once another has moved, so each gets a second turn.
        for field in fields * 2:
            if field in dead and _changes_picture(figure, field):
                dead.remove(field)
        faults += [f"{field.get_attribute('aria-label')} changes nothing" for field in dead]
    return faults


def _changes_picture(figure, field):
    pictures = set()
    for key in ("Home", "ArrowDown" if field.evaluate("e => !!e.options") else "ArrowUp", "End"):
        field.press(key)
        pictures.add(figure.locator("img").evaluate("i => i.decode().then(() => i.src)"))
    return len(pictures) > 1


def outside_requests(visit):
    return visit.outside_requests


def script_errors(visit):
    return visit.errors


# The last two come last so that they see what working the controls did.
CHECKS = [
    unrendered_maths,
    raw_markup,
    stray_output,
    sideways_scrolling,
    clipped_code,
    disordered_headings,
    broken_links,
    bad_figures,
    too_heavy,
    dead_controls,
    outside_requests,
    script_errors,
]
