"""Put a line of HTML just below the title of a page."""

from docutils import nodes


def add_below_title(doctree: nodes.document, html: str, css_class: str) -> None:
    title = doctree.next_node(nodes.title)
    if title is not None:
        paragraph = f'<p class="{css_class}">{html}</p>'
        title.parent.insert(1, nodes.raw("", paragraph, format="html"))
