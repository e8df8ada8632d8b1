"""PDF at true size, each page as large as its drawing."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from reportlab import rl_config
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from loftsman.exports.formats.drawing import (
    FONT_SIZE,
    Dot,
    Drawing,
    Layer,
    Polyline,
    Text,
    printable,
)

LARGEST_PAGE = 5080.0  # mm: the 200 in beyond which common readers will not open a page
_ROUND_JOIN = 1


def write_pdf(drawing: Drawing, path: Path) -> None:
    write_pages(drawing.title, [drawing], path)


def write_pages(title: str, pages: Iterable[Drawing], path: Path) -> None:
    """Write the drawings, asking the reader's program not to shrink them when it prints."""
    canvas = Canvas(str(path), invariant=True, pageCompression=True)
    canvas.setTitle(printable(title))
    canvas.setCreator("Loftsman")
    canvas.setViewerPreference("PrintScaling", "None")
    for page in pages:
        _draw_page(canvas, page)
    # Its ASCII coding of streams is slow and swells the file, and has only a global switch.
    before, rl_config.useA85 = rl_config.useA85, False
    try:
        canvas.save()
    finally:
        rl_config.useA85 = before


def _draw_page(canvas: Canvas, drawing: Drawing) -> None:
    (left, bottom), (right, top) = drawing.paper.tolist()
    canvas.setPageSize(((right - left) * mm, (top - bottom) * mm))
    canvas.scale(mm, mm)
    canvas.translate(-left, -bottom)
    canvas.setLineJoin(_ROUND_JOIN)
    for layer, items in drawing.layers.items():
        _take_pen(canvas, layer)
        for item in items:
            if isinstance(item, Polyline):
                _draw_polyline(canvas, item)
            elif isinstance(item, Dot):
                canvas.circle(*item.at, item.radius, stroke=False, fill=True)
            else:
                _draw_text(canvas, item)
    canvas.showPage()


def _take_pen(canvas: Canvas, layer: Layer) -> None:
    colour = [channel / 255 for channel in layer.rgb]
    canvas.setStrokeColorRGB(*colour)
    canvas.setFillColorRGB(*colour)
    canvas.setLineWidth(layer.weight)
    canvas.setDash(list(layer.dash))


def _draw_polyline(canvas: Canvas, polyline: Polyline) -> None:
    # In PDF's own operators, since reportlab's path takes ten times as long over each point.
    path = "%.3f %.3f m" + " %.3f %.3f l" * (len(polyline.points) - 1)
    ending = " h S" if polyline.closed else " S"
    canvas.addLiteral(path % tuple(polyline.points.ravel().tolist()) + ending)


def _draw_text(canvas: Canvas, text: Text) -> None:
    words = printable(text.text)
    try:
        words.encode("cp1252")  # all that PDF's built-in fonts can set
        font = "Helvetica"
    except UnicodeEncodeError:
        font = _wide_ranging_font()
    canvas.setFont(font, FONT_SIZE * text.height)
    draw = {
        "start": canvas.drawString,
        "middle": canvas.drawCentredString,
        "end": canvas.drawRightString,
    }
    draw[text.anchor](*text.at, words)


@cache
def _wide_ranging_font() -> str:
    """Register the DejaVu Sans that comes with matplotlib, and give its name."""
    import matplotlib

    name = "DejaVuSans"
    pdfmetrics.registerFont(TTFont(name, f"{matplotlib.get_data_path()}/fonts/ttf/{name}.ttf"))
    return name
