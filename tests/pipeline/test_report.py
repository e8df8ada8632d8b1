"""The builder's book, as a file and as a browser shows it."""

import io
import json
import shutil
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit
from urllib.request import url2pathname

import numpy as np
import pytest
from book_pages import PHONE, drawn, opened, sections
from designs import write_box
from PIL import Image
from pypdf import PdfReader

import loftsman
from loftsman.builders.part import Kit
from loftsman.core.check import Check
from loftsman.core.figures import Figure, Table
from loftsman.pipeline.report.book import REPORT, write_report

NAME = "</title><script>alert(1)</script> {{ 7*7 }} & 'Bärge'"


@pytest.fixture(scope="module")
def barge(tmp_path_factory):
    """A box 4 m by 2 m by 1 m, drawing 0.4 m, with an awkward name."""
    folder = tmp_path_factory.mktemp("barge")
    keys = {"name": NAME, "loading.mass": "3280 kg", "loading.lcg": "2 m", "loading.vcg": "0.5 m"}
    boat = loftsman.load(write_box(folder), keys)
    built = loftsman.build(boat, folder / "built #1")
    manifest = json.loads((built.folder / "build.json").read_bytes())
    return SimpleNamespace(boat=boat, built=built, manifest=manifest, folder=built.folder)


def rewritten(barge, folder, manifest=None, **changes):
    shutil.copytree(barge.folder, folder, dirs_exist_ok=True)
    write_report(barge.boat, replace(barge.built, **changes), manifest or barge.manifest, folder)
    return (folder / REPORT).read_text(encoding="utf-8")


def test_it_shows_only_what_the_design_has(barge, monsoon_build):
    assert {"Stability", "Weights", "Lifts", "What to cut"} < set(sections(barge.folder))
    assert not {"Suspect offsets", "Rating", "Sail plan", "Moulds"} & set(sections(barge.folder))
    assert "Suspect offsets" in sections(monsoon_build.folder)


def test_it_is_the_same_when_written_again_elsewhere(barge, tmp_path):
    rewritten(barge, tmp_path)
    assert (tmp_path / REPORT).read_bytes() == (barge.folder / REPORT).read_bytes()


def test_a_new_builder_needs_no_code_to_appear(barge, tmp_path):
    kit = Kit(
        (),
        notes=("Use <ash>.",),
        figures=(Figure("Loom", 2.5, "length"),),
        tables=(
            Table("Blades", {"Oar": None, "Width": "length"}, (("Port", 0.12), ("Spare", ""))),
        ),
    )
    manifest = barge.manifest | {"kits": {"oars": {"files": {}}}}
    text = rewritten(barge, tmp_path, manifest, kits={"oars": kit})
    for expected in ("<h2>Oars</h2>", "Use &lt;ash&gt;.", "2.500 m", "Blades", "120 mm"):
        assert expected in text


def test_150_sheets_add_little(monsoon_build, barge, tmp_path):
    sheet = max(monsoon_build.manifest["sheets"], key=lambda each: len(each["pieces"]))
    shutil.copy(monsoon_build.folder / sheet["files"]["svg"], tmp_path / "busy.svg")
    sheets = [sheet | {"kit": "lifts", "files": {"svg": "busy.svg"}}] * 150
    text = rewritten(barge, tmp_path, barge.manifest | {"sheets": sheets})
    assert text.count("<svg") == 150
    assert len(text) < 1_500_000


def test_a_failed_build_says_so_before_anything_else(browser, barge, tmp_path):
    rewritten(barge, tmp_path, checks=(*barge.built.checks, Check("Leaks", float("nan"), 0, 0)))
    with opened(browser, tmp_path) as page:
        assert page.inner_text("body").startswith("FAILED: 1 of")
        assert page.title().startswith("FAILED")
        assert page.inner_text("tr.alarming").split() == ["FAIL", "Leaks", "nan", "0", "0"]
    assert "FAILED" not in (barge.folder / REPORT).read_text(encoding="utf-8")


def test_her_name_stays_text_and_a_phone_never_scrolls_sideways(browser, barge, monsoon_build):
    for folder, name in ((barge.folder, NAME), (monsoon_build.folder, "Monsoon")):
        with opened(browser, folder, **PHONE) as page:
            assert page.title() == page.inner_text("h1") == name
            page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
            assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_every_file_is_linked_and_every_link_and_picture_works(browser, barge, monsoon_build):
    for build in (barge, monsoon_build):
        with opened(browser, build.folder) as page:
            links = map(urlsplit, page.evaluate("[...document.links].map(a => a.href)"))
            paths = set()
            for link in links:
                paths.add(Path(url2pathname(link.path)))
                assert not link.fragment or page.locator(f"#{link.fragment}").count() == 1
            assert paths == {build.folder / name for name in build.manifest["files"]}
            assert page.evaluate("[...document.images].every(i => i.naturalWidth > 0)")
            checks = page.locator("#checks td:nth-child(2)").all_inner_texts()
            assert checks == [
                check["name"]
                for check in (*build.manifest["checks"], *build.manifest["inconclusive"])
            ]


def test_a_sheets_thumbnail_has_the_area_of_its_pieces(browser, barge):
    with opened(browser, barge.folder) as page:
        picture = Image.open(io.BytesIO(page.locator(".gallery rect").first.screenshot()))
    red, _, blue = np.array(picture.convert("RGB"), int).T
    assert np.mean(red - blue > 30) == pytest.approx(barge.manifest["sheets"][0]["yield"], abs=0.04)


def test_the_view_has_her_proportions_and_her_waterline(browser, barge):
    with opened(browser, barge.folder) as page:
        for view, proportion in (("Below", 2), ("Ahead", 2), ("Profile", 4)):
            page.get_by_role("button", name=view).click()
            pixels = drawn(page)
            assert pixels.shape[1] / pixels.shape[0] == pytest.approx(proportion, rel=0.02)
    assert np.mean(pixels[..., 0] > 1.6 * pixels[..., 1]) == pytest.approx(0.4, abs=0.02)


def test_the_view_turns_by_mouse_keys_and_touch(browser, monsoon_build):
    with opened(browser, monsoon_build.folder, **PHONE) as page:
        shapes = [drawn(page).shape]
        box = page.locator("canvas").bounding_box()
        x, y = box["x"] + 100, box["y"] + 100
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x + 40, y + 20)
        page.mouse.up()
        shapes.append(drawn(page).shape)
        page.keyboard.press("ArrowDown")
        shapes.append(drawn(page).shape)
        screen = page.context.new_cdp_session(page)
        for kind, reach in (("touchStart", 0), ("touchMove", 40), ("touchMove", 80)):
            points = [{"x": x + reach, "y": y}]
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        shapes.append(drawn(page).shape)
    assert len(set(shapes)) == 4


def test_a_still_stands_in_without_webgl_and_on_paper(browser, barge):
    no_webgl = "HTMLCanvasElement.prototype.getContext = () => null"
    with opened(browser, barge.folder, no_webgl) as page:
        assert page.is_visible(".model img")
        assert not page.is_visible("canvas")
    with opened(browser, barge.folder) as page:
        assert not page.is_visible(".model img")
        paper = PdfReader(io.BytesIO(page.pdf(format="A4")))
    assert len(paper.pages[0].images) == 1
    printed = "".join("".join(leaf.extract_text().split()) for leaf in paper.pages)
    assert "".join(barge.built.checks[-1].name.split()) in printed
    assert "Dragtoturn" not in printed
