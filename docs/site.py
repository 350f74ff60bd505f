"""MkDocs hooks that let the pages work both as a site and as plain files."""

import re
from pathlib import Path

from mkdocs.structure.files import File, Files

import gb
import strategies

ROOT = Path(__file__).resolve().parent.parent


def on_page_markdown(markdown, page, config, files):
    """The list of public names gets their docstrings."""
    if page.file.src_uri != "docs/api.md":
        return markdown
    named = [
        getattr(module, name) for module in (gb, gb.catalogue, strategies, gb.statements) for name in module.__all__
    ]
    entries = [f"::: {each.__module__}.{each.__name__}" for each in named if callable(each)]
    return "\n\n".join([markdown, "## Docstrings", *entries])


def on_files(files, config):
    """The site's root is the project's."""
    pages = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "benchmarks/README.md", *ROOT.glob("docs/*.md")]
    linked = {
        (page.parent / link).resolve()
        for page in pages
        for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    }
    names = sorted(path.relative_to(ROOT).as_posix() for path in {*pages, *linked} if path.is_file())
    theme = [file for file in files if file.src_dir != config.docs_dir]
    return Files([*theme, *(File(name, str(ROOT), config.site_dir, config.use_directory_urls) for name in names)])
