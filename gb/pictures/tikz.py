"""A scene as a TikZ picture, to \\input into a paper."""

import re
from collections.abc import Iterator

from gb.pictures.layout import box
from gb.pictures.scene import FRACTIONAL, LENGTH, MARKED, ONE, WALK_ONCE, WALK_TWICE, Scene

_NAMES = {
    ONE: "one edge",
    FRACTIONAL: "fractional edge",
    WALK_ONCE: "walk once",
    WALK_TWICE: "walk twice",
    MARKED: "marked edge",
    LENGTH: "thin",
}
_STYLES = {
    "vertex": r"circle, draw, fill=white, inner sep=1pt, minimum size=4.5mm, font=\scriptsize",
    "dot": "circle, draw, fill, inner sep=0pt, minimum size=1.4mm",
    "marked": "rectangle, fill=black!20, minimum size=2.4mm",
    "one edge": "very thick",
    "fractional edge": "thin, dashed",
    "walk once": "line width=5pt, black!15",
    "walk twice": "line width=9pt, black!35",
    "marked edge": "line width=7pt, black!50, dotted",
    "value": r"fill=white, inner sep=1pt, font=\scriptsize",
    "caption": r"align=center, font=\footnotesize",
}
_ESCAPES = str.maketrans(
    {c: f"\\{c}" for c in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "*": "{*}"}
)


def _text(words: str) -> str:
    """Text that stays text. Signs that LaTeX's default font lacks become question marks."""
    return re.sub("[^ -ÿ]|[«»ÐðÞþ]", "?", words).translate(_ESCAPES)


def _lines(scene: Scene) -> Iterator[str]:
    width = 6 if scene.x.n <= 16 else 9 if scene.x.n <= 30 else 12  # cm
    corner, wide, high = box(scene.place)
    scale = width / (max(wide, high) or 1)
    yield r"% It needs \usepackage{tikz}. Change the styles here, and the places below."
    yield r"\begin{tikzpicture}["
    yield from (f"  {name}/.style={{{style}}}," for name, style in _STYLES.items())
    yield "]"
    for v, place in sorted(scene.place.items()):
        at = (place - corner) * scale
        yield rf"  \coordinate (v{v}) at ({at.real:.2f}, {at.imag:.2f});"
    for (u, v), kind in scene.lines():
        yield rf"  \draw[{_NAMES[kind]}] (v{u}) -- (v{v});"
    for (u, v), label, share in scene.values():
        yield rf"  \path (v{u}) -- node[value, pos={share}] {{{label}}} (v{v});"
    for v in sorted(scene.place):
        style, label = ("vertex", str(v)) if v in scene.numbered else ("dot", "")
        if v in scene.marked:
            style += ", marked"
        yield rf"  \node[{style}] at (v{v}) {{{label}}};"
    if scene.title:
        title = r"\\ ".join(map(_text, filter(str.strip, scene.title.splitlines())))
        yield rf"  \node[caption, above] at ({wide * scale / 2:.2f}, {high * scale + 0.4:.2f}) {{{title}}};"
    for i, kind in enumerate(dict.fromkeys(kind for _, kind in scene.lines()) if scene.legend else ()):
        at_x, at_y = 3 * (i % 2), -0.8 - 0.5 * (i // 2)
        yield rf"  \draw[{_NAMES[kind]}] ({at_x}, {at_y:.1f}) -- +(0.6, 0) node[caption, black, right] {{{kind}}};"
    yield r"\end{tikzpicture}"


def tikz(scene: Scene) -> str:
    return "".join(f"{line}\n" for line in _lines(scene))
