"""PDF at true size, on one page as large as the drawing."""

from functools import cache
from pathlib import Path

from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from loftsman.exports.drawing import FONT_SIZE, Dot, Drawing, Layer, Polyline, Text, printable

_ROUND_JOIN = 1


def write_pdf(drawing: Drawing, path: Path) -> None:
    """Write the drawing, asking the reader's program not to shrink it when it prints."""
    (left, bottom), (right, top) = drawing.paper.tolist()
    page = ((right - left) * mm, (top - bottom) * mm)
    canvas = Canvas(str(path), pagesize=page, invariant=True, pageCompression=True)
    canvas.setTitle(printable(drawing.title))
    canvas.setCreator("Loftsman")
    canvas.setViewerPreference("PrintScaling", "None")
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
    canvas.save()


def _take_pen(canvas: Canvas, layer: Layer) -> None:
    colour = [channel / 255 for channel in layer.rgb]
    canvas.setStrokeColorRGB(*colour)
    canvas.setFillColorRGB(*colour)
    canvas.setLineWidth(layer.weight)
    canvas.setDash(list(layer.dash))


def _draw_polyline(canvas: Canvas, polyline: Polyline) -> None:
    first, *rest = polyline.points.tolist()
    path = canvas.beginPath()
    path.moveTo(*first)
    for point in rest:
        path.lineTo(*point)
    if polyline.closed:
        path.close()
    canvas.drawPath(path, stroke=True, fill=False)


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
