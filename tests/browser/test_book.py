"""The built book, as a reader with no network meets it."""

import re
import zipfile
from pathlib import Path
from urllib.parse import urljoin

import nbformat
import pytest
from playwright.sync_api import expect

from book._ext.reader_copies.addresses import find_addresses
from tests.book.building import ROOT, pages, pages_in
from tests.browser.checks import DESKTOP, PHONE, find_faults, is_broken

pytestmark = pytest.mark.browser


def assert_no_faults(seen):
    faults = find_faults(seen)
    assert not faults, "\n".join(f"{check}: {found}" for check, found in faults.items())


@pytest.mark.parametrize("name", pages())
def test_page_works_on_a_dark_phone(book, visit, name):
    assert_no_faults(visit(book, f"{name}.html", PHONE, color_scheme="dark"))


@pytest.mark.parametrize("name", pages())
def test_page_works_on_a_desktop(book, visit, name):
    """Loading a page takes longer than checking it, so one visit serves for everything."""
    seen = visit(book, f"{name}.html", DESKTOP, color_scheme="light")
    if name in pages_in("chapters"):
        assert_solutions_unfold(seen.page)
    if name in pages_in("homework"):
        assert_downloads(seen.page, book.folder / "notebooks" / f"{Path(name).name}.ipynb")
    assert_no_faults(seen)


def assert_solutions_unfold(page):
    solutions = page.locator("article .solution").all()
    assert len(solutions) == page.locator("article .exercise").count() >= 3
    for solution in solutions:
        body = solution.locator("> section")
        assert body.bounding_box()["height"] < 1
        solution.locator("button.toggle-button").first.press("Enter")
        expect(body).to_be_visible()
        expect(body).to_have_css("opacity", "1")


def assert_downloads(page, copy):
    with page.expect_download() as started:
        page.locator(".homework-download a").click()
    assert started.value.suggested_filename == copy.name
    assert started.value.path().read_bytes() == copy.read_bytes()


def test_every_chapter_and_homework_is_in_the_book():
    for folder in ("chapters", "homework"):
        notebooks = sorted((ROOT / "book" / folder).glob("*.ipynb"))
        assert notebooks
        assert pages_in(folder) == [f"book/{folder}/{path.stem}" for path in notebooks]


def test_index_leads_to_the_welcome_page(book, visit):
    visit(book, "index.html").page.wait_for_url(book.url + "book/intro.html")


def test_at_least_eight_chapters_have_controls_and_chapter_4_a_player(book):
    html = {
        name: (book.folder / f"{name}.html").read_text("utf-8") for name in pages_in("chapters")
    }
    assert sum('class="mhlab-explore"' in text for text in html.values()) >= 8
    assert 'data-action="play"' in html["book/chapters/04_metropolis"]


def test_search_finds_hastings(book, visit):
    seen = visit(book, "book/intro.html")
    seen.page.locator(".search-button__button:visible").first.click()
    seen.page.keyboard.type("Hastings")
    seen.page.keyboard.press("Enter")
    expect(seen.page.locator("#search-results a[href*='09_hastings']").first).to_be_visible()
    assert seen.errors == seen.outside_requests == []


def test_the_menu_opens_on_a_phone(book, visit):
    page = visit(book, "book/intro.html", PHONE).page
    page.locator(".primary-toggle:visible").click()
    page.locator("nav.bd-links a[href*='01_why_mcmc']").click()
    page.wait_for_url("**/01_why_mcmc.html")


@pytest.mark.parametrize("name", pages_in("chapters") + pages_in("homework"))
def test_a_copy_links_to_real_places_and_numbers_things_as_its_page_does(book, name):
    copy = nbformat.read(book.folder / "notebooks" / f"{Path(name).name}.ipynb", as_version=4)
    text = "\n".join(cell.source for cell in copy.cells if cell.cell_type == "markdown")
    text = text.replace(find_addresses(ROOT).site or book.url, book.url)
    prose = re.sub(r"`[^`\n]+`", "code", text)  # steps[j](rng) is no link
    links = [urljoin(book.url + "notebooks/", to) for to in re.findall(r"\]\((\S+?)\)", prose)]
    assert [link for link in links if is_broken(link, book)] == []

    html = (book.folder / f"{name}.html").read_text("utf-8").replace("Fig. ", "Figure ")
    on_page = re.findall(r'"caption-number">(\w+ [\d.]+)', html)
    in_copy = re.findall(r"^(?:### |(?:> )?\*\*)(\w+ \d+\.\d+)", text, re.MULTILINE)
    assert set(in_copy) <= set(on_page)
    assert len(in_copy) >= html.count('class="exercise ')


def test_the_site_gives_away_nothing_from_the_masters(book):
    """A master's lines that its students' copy lacks, if they are long enough to be its own."""

    def lines(folder):
        notebooks = (nbformat.read(file, 4) for file in (ROOT / "book" / folder).glob("*.ipynb"))
        cells = (cell for notebook in notebooks for cell in notebook.cells)
        return {line.strip() for cell in cells for line in cell.source.splitlines()}

    withheld = {line for line in lines("solutions") - lines("homework") if len(line) > 60}
    assert withheld
    with zipfile.ZipFile(book.folder / "mhlab.zip") as archive:
        assert not [name for name in archive.namelist() if name.endswith(".ipynb")]
    assert not list(book.folder.glob("**/solutions"))
    for file in book.folder.glob("**/homework_*.ipynb"):
        text = "\n".join(cell.source for cell in nbformat.read(file, 4).cells)
        assert not withheld & set(map(str.strip, text.splitlines())), file
