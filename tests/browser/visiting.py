"""Serve a folder on loopback, and open its pages while recording what goes wrong."""

import threading
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from playwright.sync_api import expect

from book._ext.serve import Handler, Server

# Long, because a wait ends as soon as it can and the machine may be busy.
PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


class Site(NamedTuple):
    url: str
    folder: Path

    def file(self, url):
        """The file behind an address, or None for an address outside the site."""
        if not url.startswith(self.url):
            return None
        return self.folder / unquote(urlsplit(url.removeprefix(self.url)).path)


class SharingHandler(Handler):
    """Lets the pages of other sites load its files, as a public host of libraries does."""

    def end_headers(self):
        self.send_header("Access-Control-Allow-Origin", "*")
        super().end_headers()


@contextmanager
def serve(folder, to_other_sites=False):
    """Serve `folder` below the server's root, as GitHub Pages does."""
    handler = SharingHandler if to_other_sites else Handler
    with Server(("127.0.0.1", 0), partial(handler, directory=folder.parent)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield Site(f"http://127.0.0.1:{server.server_port}/{folder.name}/", folder)
        server.shutdown()


class Visit:
    """One loaded page. Requests that would leave the site are recorded and never sent."""

    def __init__(self, page, site, path):
        self.page, self.site = page, site
        self.outside_requests, self.errors = [], []
        page.set_default_timeout(PATIENCE_MS)
        page.route(lambda url: not url.startswith(site.url), self._refuse)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", self._log)
        page.goto(site.url + path)

    def _refuse(self, route):
        self.outside_requests.append(route.request.url)
        route.abort()

    def _log(self, message):
        if message.type == "error":
            self.errors.append(f"{message.text} ({message.location['url']})")
