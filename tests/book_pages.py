"""The builder's book, opened in a browser."""

import io
import re
from contextlib import contextmanager

import numpy as np
from PIL import Image

from loftsman.pipeline.report.book import REPORT

PHONE = {"viewport": {"width": 375, "height": 667}, "has_touch": True}


@contextmanager
def opened(browser, folder, before="", **options):
    """The page, which must raise no error and fetch nothing for as long as it is open."""
    address, faults = (folder / REPORT).as_uri(), []
    page = browser.new_page(**options)
    page.on("pageerror", faults.append)
    page.on("console", lambda said: said.type == "error" and faults.append(said.text))
    page.on("request", lambda asked: asked.url != address and faults.append(asked.url))
    page.add_init_script(before)
    page.goto(address)
    yield page
    page.close()
    assert faults == []


def sections(folder):
    return re.findall("<h2>(.*)</h2>", (folder / REPORT).read_text(encoding="utf-8"))


def drawn(page):
    """The canvas's pixels, cropped to what is drawn on it."""
    picture = Image.open(io.BytesIO(page.locator("canvas").screenshot())).convert("RGB")
    pixels = np.array(picture, int)[4:-4, 4:-4]  # inside the ring that shows it has the focus
    rows, columns = np.nonzero(pixels.min(axis=2) < 235)
    return pixels[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
