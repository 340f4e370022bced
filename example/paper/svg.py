"""Small line plots with a logarithmic y axis, as SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

WIDTH, HEIGHT = 480, 330
LEFT, RIGHT, TOP, BOTTOM = 64, 464, 32, 286
# Okabe and Ito's palette, which stays distinct under colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#333333")


@dataclass(frozen=True)
class Curve:
    """Curves with the same label share a colour and an entry in the legend."""

    label: str
    points: Sequence[tuple[int, float]]
    dashed: bool = False


@dataclass(frozen=True)
class Panel:
    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    log_x: bool = False


def text(x: float, y: float, words: object, anchor: str = "middle", extra: str = "") -> str:
    return (
        f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{extra}>{escape(str(words))}</text>'
    )


def marker(x: float, y: float, index: int) -> str:
    """Rings of growing size, so that curves which coincide all stay visible."""
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{1.5 + 1.2 * (index % 4):.1f}"/>'


def draw_panel(panel: Panel, labels: list[str]) -> list[str]:
    points = [(x, y) for curve in panel.curves for x, y in curve.points if y > 0]
    xs = sorted({x for x, _ in points})
    low = math.floor(math.log10(min(y for _, y in points)))
    high = max(low + 1, math.ceil(math.log10(max(y for _, y in points))))

    def across(x: int) -> float:
        first, here, last = (math.log(v) if panel.log_x else v for v in (xs[0], x, xs[-1]))
        return LEFT + 12 + (RIGHT - LEFT - 24) * (here - first) / ((last - first) or 1)

    def down(exponent: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (exponent - low) / (high - low)

    parts = [
        text((LEFT + RIGHT) / 2, 20, panel.title, extra=' font-weight="bold"'),
        text((LEFT + RIGHT) / 2, BOTTOM + 36, panel.x_label),
        text(-(TOP + BOTTOM) / 2, 16, panel.y_label, extra=' transform="rotate(-90)"'),
    ]
    for exponent in range(high, low - 1, -math.ceil((high - low) / 9)):
        parts.append(f'<path d="M{LEFT} {down(exponent):.0f}H{RIGHT}" stroke="#ddd"/>')
        parts.append(text(LEFT - 6, down(exponent) + 4, f"1e{exponent}", "end"))
    stride = next(s for s in (1, 2, 5, 10, 20, 50, 100, len(xs)) if len(xs) <= 12 * s)
    parts += [text(across(x), BOTTOM + 17, x) for x in xs[stride - 1 :: stride]]
    parts.append(f'<path d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}" fill="none" stroke="#000"/>')
    for curve in panel.curves:
        index = labels.index(curve.label)
        places = [(across(x), down(math.log10(y))) for x, y in curve.points if y > 0]
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in places)
        dashes = ' stroke-dasharray="5 4"' if curve.dashed else ""
        rings = "".join(marker(x, y, index) for x, y in places) if len(xs) <= 20 else ""
        parts.append(f'<g fill="none" stroke="{COLOURS[index]}" stroke-width="1.3">')
        parts.append(f'<polyline points="{path}"{dashes}/>{rings}</g>')
    return parts


def draw(panels: Sequence[Panel]) -> str:
    """The panels side by side, above one legend."""
    labels = list(dict.fromkeys(curve.label for panel in panels for curve in panel.curves))
    width = WIDTH * len(panels)
    parts: list[str] = []
    for place, panel in enumerate(panels):
        parts += [f'<g transform="translate({place * WIDTH})">', *draw_panel(panel, labels), "</g>"]
    x, y = LEFT, HEIGHT + 14
    for index, label in enumerate(labels):
        room = 46 + 7 * len(label)
        if x + room > width:
            x, y = LEFT, y + 20
        parts.append(f'<g fill="none" stroke="{COLOURS[index]}" stroke-width="1.3">')
        parts.append(f'<path d="M{x} {y}h24"/>{marker(x + 12, y, index)}</g>')
        parts.append(text(x + 30, y + 4, label, "start"))
        x += room
    start = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{y + 16}" '
        f'viewBox="0 0 {width} {y + 16}" font-family="sans-serif" font-size="12">'
    )
    return "\n".join([start, '<rect width="100%" height="100%" fill="#fff"/>', *parts, "</svg>\n"])
