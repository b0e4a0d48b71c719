"""Reads a report back as its reader's program would."""

import shutil
import subprocess

from tests.conftest import needs


def text_of(path, *, first_page_only=False):
    """The text of a PDF, with single spaces between its words."""
    needs(shutil.which("pdftotext"), "pdftotext is not installed")
    pages = ["-l", "1"] if first_page_only else []
    done = subprocess.run(["pdftotext", "-raw", *pages, path, "-"], capture_output=True, text=True, check=True)
    return " ".join(done.stdout.split())


def page_count(path):
    """By the form feed that ends each page's text."""
    needs(shutil.which("pdftotext"), "pdftotext is not installed")
    return subprocess.run(["pdftotext", path, "-"], capture_output=True, text=True, check=True).stdout.count("\f")
