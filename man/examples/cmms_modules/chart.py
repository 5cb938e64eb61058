"""A small SVG chart with axes from zero and a legend. The page's style sheet gives the colours."""

import math
from collections.abc import Iterable
from html import escape

Point = tuple[float, float]

HEIGHT = 270
LEFT, RIGHT, TOP, BOTTOM = 80, 18, 12, 46


def ticks(top: float, most: int) -> list[float]:
    """Round numbers from 0 to `top` or just past it, in at most `most` steps."""
    top = top or 1
    unit = 10.0 ** math.floor(math.log10(top / most))
    step = next(unit * factor for factor in (1, 2, 5, 10, 20) if unit * factor * most >= top)
    return [step * i for i in range(math.ceil(top / step) + 1)]


def _tick_label(value: float) -> str:
    for size, suffix in ((1e9, "bn"), (1e6, "M")):
        if value >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:,g}"


class Chart:
    """Takes points in the data's units, and draws marks in the order given."""

    def __init__(
        self, x_title: str, x_top: float, y_title: str, y_top: float, width: int = 480
    ) -> None:
        y_ticks = ticks(y_top, 6)
        self.x_top, self.y_top, self._width = x_top, y_ticks[-1], width
        self._marks: list[str] = []
        self._legend: dict[str, str] = {}
        for tick in y_ticks:
            self.line([(0, tick), (x_top, tick)], "grid" if tick else "axis")
            self._text(LEFT - 7, self._y(tick) + 4, _tick_label(tick), "end")
        self._text(self._x(x_top / 2), HEIGHT - 6, x_title, "middle")
        self._marks.append(
            f'<text transform="translate(12 {self._y(self.y_top / 2):.1f}) rotate(-90)" '
            f'class="middle">{escape(y_title)}</text>'
        )

    def _x(self, x: float) -> float:
        return LEFT + (self._width - LEFT - RIGHT) * x / self.x_top

    def _y(self, y: float) -> float:
        return HEIGHT - BOTTOM - (HEIGHT - TOP - BOTTOM) * y / self.y_top

    def _text(self, x: float, y: float, text: str, style: str) -> None:
        self._marks.append(f'<text x="{x:.1f}" y="{y:.1f}" class="{style}">{escape(text)}</text>')

    def _shape(self, tag: str, points: Iterable[Point], style: str, name: str) -> None:
        path = " ".join(f"{self._x(x):.1f},{self._y(y):.1f}" for x, y in points)
        self._marks.append(f'<{tag} class="{style}" points="{path}"/>')
        if name:
            key = "0,6 20,6" if tag == "polyline" else "0,0 20,0 20,12 0,12"
            self._legend[name] = f'<{tag} class="{style}" points="{key}"/>'

    def x_label(self, x: float, text: str) -> None:
        self._text(self._x(x), HEIGHT - BOTTOM + 18, text, "middle")

    def x_numbers(self) -> None:
        for tick in ticks(self.x_top, 7):
            if tick <= self.x_top:
                self.line([(tick, 0), (tick, -0.02 * self.y_top)], "axis")
                self.x_label(tick, _tick_label(tick))

    def line(self, points: Iterable[Point], style: str, name: str = "") -> None:
        self._shape("polyline", points, style, name)

    def area(self, points: Iterable[Point], style: str, name: str = "") -> None:
        self._shape("polygon", points, style, name)

    def box(self, low: Point, high: Point, style: str, name: str) -> None:
        self.area([low, (high[0], low[1]), high, (low[0], high[1])], style, name)

    def dot(self, x: float, y: float, name: str) -> None:
        self._marks.append(f'<circle cx="{self._x(x):.1f}" cy="{self._y(y):.1f}" r="5"/>')
        self._legend[name] = '<circle cx="10" cy="6" r="5"/>'

    def value(self, x: float, y: float, text: str) -> None:
        self._text(self._x(x), self._y(y) - 6, text, "middle value")

    def figure(self, title: str) -> str:
        legend = "".join(
            f'<span><svg width="20" height="12" aria-hidden="true">{key}</svg>{escape(name)}</span>'
            for name, key in self._legend.items()
        )
        return (
            f"<figure><figcaption>{escape(title)}</figcaption>"
            f'<svg viewBox="0 0 {self._width} {HEIGHT}" role="img" aria-label="{escape(title)}">'
            f'{"".join(self._marks)}</svg><div class="legend">{legend}</div></figure>'
        )
