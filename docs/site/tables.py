"""Give a table a class after its first column, such as `table-of-claim`, for site.css to use."""

from docutils import nodes
from sphinx.application import Sphinx


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", name_tables)


def name_tables(app: Sphinx, document: nodes.document) -> None:
    for table in document.findall(nodes.table):
        first_column = table.next_node(nodes.entry).astext()
        table["classes"].append(nodes.make_id(f"table of {first_column}"))
