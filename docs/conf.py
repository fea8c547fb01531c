"""The manual as a site: `make docs`.

The source folder is the project's root, so every link is written as GitHub reads it. Links to other
hosts are never followed.
"""

import re
import shutil
from pathlib import Path

import click
from sphinx.application import Sphinx

import qsosift
from qsosift.settings.reading import ReadOptions

project = "qsosift"
release = qsosift.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs", "docs/*.md"]
default_role = "literal"
myst_heading_anchors = 3
autodoc_typehints = "none"  # The docstrings give the types.
napoleon_use_ivar = True
napoleon_use_rtype = False
html_theme = "furo"
html_title = f"{project} {release}"
html_show_copyright = False
html_copy_source = False
html_static_path = ["style.css"]
html_css_files = ["style.css"]

_CONTENTS_ROW = re.compile(r"^\| (?:\*\*(.+)\*\* )?\| \[(.+?)\]\((.+?)\) \|", re.MULTILINE)
_PAGE = re.compile(r"\bdocs/([\w-]+)\.md")
_FLAG_OR_PATTERN = re.compile(r"(?<!\S)(--[\w-]+|\w*\*_\w+)")
_SEE_INSPECT = "It also takes the options of :option:`inspect <qsosift inspect --band>`."
_READING_FLAGS = tuple(f".. option:: --{x.replace('_', '-')} " for x in ReadOptions.model_fields)


def add_sidebar(app: Sphinx, page: str, source: list[str]) -> None:
    """The README's table of pages is the one table of contents."""
    if page != root_doc:
        return
    tasks: list[str] = []
    for task, title, path in _CONTENTS_ROW.findall(source[0]):
        if task:
            tasks.append(f"\n```{{toctree}}\n:hidden:\n:caption: {task}\n\n")
        tasks[-1] += f"{title} <{path}>\n"
    source[0] += "".join(f"{task}```\n" for task in tasks)


def link_pages(lines: list[str]) -> None:
    lines[:] = [_PAGE.sub(r":doc:`/docs/\1`", line) for line in lines]


def edit_docstring(
    app: Sphinx, kind: str, name: str, thing: object, options: object, lines: list[str]
) -> None:
    """The options of reading are listed once, under `read`."""
    if "Other Parameters" in lines and name != "qsosift.read":
        start = lines.index("Other Parameters")
        lines[start - 2 : lines.index("Returns")] = ["    As for :func:`read`.", ""]
    lines[:] = [re.sub(r"\w+://(?= )", r"`\g<0>`", line) for line in lines]
    link_pages(lines)


def edit_help(app: Sphinx, context: click.Context, lines: list[str]) -> None:
    """Help is plain text, whose stars and double dashes would be taken for markup."""
    lines[:] = [x if x.startswith("..") else _FLAG_OR_PATTERN.sub(r"`\g<0>`", x) for x in lines]
    link_pages(lines)


def edit_options(app: Sphinx, context: click.Context, lines: list[str]) -> None:
    """The options of reading are listed once, under `inspect`."""
    starts = [at for at, line in enumerate(lines) if line.startswith(_READING_FLAGS)]
    edit_help(app, context, lines)
    if starts and context.command.name != "inspect":
        lines[starts[0] :] = [_SEE_INSPECT, ""]


def add_index(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.name == "html":
        shutil.copyfile(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_sidebar)
    app.connect("autodoc-process-docstring", edit_docstring, priority=400)  # before Napoleon
    app.connect("sphinx-click-process-description", edit_help)
    app.connect("sphinx-click-process-options", edit_options)
    app.connect("build-finished", add_index)
