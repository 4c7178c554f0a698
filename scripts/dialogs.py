#!/usr/bin/env python3
"""Renews the icons, pictures and style thumbnails of the dialogs in inkscape/. Needs a built Inkalike and rsvg-convert.

The thumbnails are those of the styles that each dialog lists. The program holds all these files, so build it again.
"""

import argparse
import base64
import math
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import palette
from studio import ROOT, Studio, page, render

FOLDER = ROOT / "inkscape"
# In pixels: every picture's width, which sets the dialog's, and a thumbnail with its caption.
WIDTH = 480
CELL = (96, 72)
# In millimetres: the page that a scene is drawn on.
SCENE = (52, 24)
BLUE = "#1f5fa8"
LETTERING = 'font-family="DejaVu Sans, sans-serif" text-anchor="middle"'
PEN = 'fill="none" stroke="#000" stroke-linecap="round" stroke-linejoin="round"'


def marks(template: str, places: list[tuple[float, float]]) -> str:
    return "".join(template.format(x=f"{x:.2f}", y=f"{y:.2f}") for x, y in places)


def sunflower(count: int, radius: float) -> list[tuple[float, float]]:
    """Places that are spread evenly, but in no rows, round the middle of a scene's left end."""
    polar = [(radius * math.sqrt((k + 0.5) / count), k * 2.39996) for k in range(count)]
    return [(9 + r * math.cos(angle), 12 + r * math.sin(angle)) for r, angle in polar]


def outline(data: str, colour: str = "#888") -> str:
    return f'<path id="target" d="{data}" fill="none" stroke="{colour}" stroke-width=".35"/>'


TICKS = marks(f'<path d="M{{x}} {{y}}m-.6 1q.2-1.2 1.2-2" {PEN} stroke-width=".4"/>', sunflower(14, 5.6))
DOTS = marks('<circle cx="{x}" cy="{y}" r=".3"/>', sunflower(36, 4.6))
ROW = marks(f'<path d="M{{x}} {{y}}l1.4 1.6l-1.4 1.6" {PEN} stroke-width=".4"/>', [(3 + 2.2 * k, 10.4) for k in range(6)])
LOOPS = f'<path d="M2.5 13{"c2.6 0 3.2-2.8 1.6-2.8s-1 2.8 1.6 2.8" * 4}" {PEN} stroke-width=".35"/>'
WAVES = marks(f'<path d="M{{x}} {{y}}q1.5-1.5 3 0t3 0 3 0" {PEN} stroke-width=".35"/>', [(21.5, 9 + 2 * k) for k in range(4)])
PEBBLE = outline("M21 13C20 5 28 2 35 3S50 3 49 12 44 22 36 21 22 21 21 13z")
CURVE = outline("M21 18C28-2 39 30 49 6")
BALL = (
    '<radialGradient id="light" cx=".35" cy=".3" r=".75"><stop stop-color="#fff"/><stop offset="1" stop-color="#222"/>'
    '</radialGradient><circle id="target" cx="36" cy="12" r="10.5" fill="url(#light)"/>'
)


@dataclass(frozen=True)
class Scene:
    """What to select for an action, and how its icon looks."""

    example: str
    target: str
    # On a page of 48 by 48, in a blue pen.
    icon: str
    flags: str = ""


SLANTS = "M12 27l4-7M20 33l4-7M21 21l4-7M29 27l4-7M30 37l3-5"
SCENES = {
    "fill": Scene(TICKS, PEBBLE, f'<path d="M5 26C4 12 15 6 26 7S44 12 43 25 38 43 26 42 6 39 5 26z" stroke="#888"/><path d="{SLANTS}"/>'),
    "brush": Scene(ROW, CURVE, '<path d="M4 36C20 36 26 12 44 12" stroke="#888"/><path d="M7 30l2 11M14 26l6 10M20 19l8 9M28 12l6 10M38 7l3 11"/>'),
    "restyle": Scene(LOOPS, outline("M24 5h23v14H24z", "#000"), f'<path d="M4 38h40" stroke="#888"/><path d="M4 28{"c11 0 13-17 6.6-17s-4.400 17 6.600 17" * 3}"/>'),
    "extend": Scene(WAVES, "", '<path d="M16 16h16v16H16z" stroke="#888"/><path d="M4 10q5-6 10 0t10 0 10 0 10 0M4 24q5-6 10 0t10 0 10 0 10 0M4 38q5-6 10 0t10 0 10 0 10 0"/>'),
    "stipple": Scene(DOTS, BALL, '<path stroke-width="4" d="' + marks("M{x} {y}h.01", [(x + 15, y + 12) for k, (x, y) in enumerate(sunflower(44, 20)) if x + y > 17 or k % 3 == 0]) + '"/>', "--scale 0.7"),
    "ink": Scene(TICKS, BALL, '<circle cx="24" cy="24" r="19" stroke="#888"/><path d="M13 33q14-2 20-20M17 38q17-3 21-21M25 41q13-4 16-16M27 26l9 9M21 31l8 8"/>', "--scale 2.5"),
    "analyze": Scene(f'<g transform="translate(17 0)">{TICKS}</g>', "", '<circle cx="20" cy="20" r="14" stroke="#888"/><path d="M30 30l13 13" stroke="#888"/><path d="M13 23l4-8M21 26l4-8"/>'),
    "update": Scene(TICKS, PEBBLE, '<path d="M41 27A17 17 0 1 1 37 13M39 5v10H29" stroke="#888"/><path d="M17 28l4-8M25 30l4-8"/>'),
    "save-style": Scene(f'<g transform="translate(17 0)">{TICKS}</g>', "", '<path d="M10 5h28v38L24 34 10 43z" stroke="#888"/><path d="M17 22l4-8M26 25l4-8"/>'),
}


def pixels(width: int, height: int, content: str) -> bytes:
    drawing = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">{content}</svg>'
    return palette.reduced(render(drawing, width), 32)


def placed(drawing: str, x: int, y: int, width: int, height: int) -> str:
    data = base64.b64encode(render(drawing, width)).decode()
    return f'<image x="{x}" y="{y}" width="{width}" height="{height}" href="data:image/png;base64,{data}"/>'


def before_and_after(action: str, scene: Scene, studio: Studio) -> tuple[str, str]:
    before = page(*SCENE, f'<g id="example">{scene.example}</g>{scene.target}')
    roles = "--example example" + (" --target target" if scene.target else "")
    if action == "update":
        filled = studio.run(before, f"fill {roles}")
        edited = filled.replace(PEBBLE, outline("M21 21L35 2 50 21z"))
        return edited, studio.run(edited, "update")
    if action == "save-style":
        file = studio.scratch / "saved.svg"
        file.write_text(before, encoding="utf-8")
        return before, studio.run(page(*SCENE, outline("M4 3h44v18H4z")), "fill --target target", file)
    after = studio.run(before, f"{action} {roles} {scene.flags}")
    # Show Analysis puts its probes below the example, where the picture would cut them off.
    return before, after.replace("</svg>", '<style>[*|label^="Probe"]{display:none}</style></svg>')


def picture(action: str, scene: Scene, studio: Studio) -> bytes:
    """The selection in its dashed box, an arrow, and what the action makes of it."""
    before, after = before_and_after(action, scene, studio)
    left, width = (5, 210) if scene.target else (72, 76)
    box = f'<rect x="{left}.5" y="4.5" width="{width}" height="95" fill="none" stroke="{BLUE}" stroke-dasharray="4 3"/>'
    arrow = f'<path d="M227 52h26m-8-7l8 7-8 7" fill="none" stroke="{BLUE}" stroke-width="2"/>'
    return pixels(WIDTH, 104, placed(before, 6, 4, 208, 96) + box + arrow + placed(after, 266, 4, 208, 96))


def thumbnails(action: str, styles: list[tuple[str, str]], studio: Studio) -> bytes:
    """Each style on a small target. A short list has larger thumbnails."""
    columns = WIDTH // CELL[0] if len(styles) > 9 else 3
    width, height = (WIDTH // columns, CELL[1] * WIDTH // columns // CELL[0] - 10 * (columns == 3))
    target = {
        "fill": outline("M1 1h42v24H1z", "#ccc"),
        "brush": outline("M4 19C14-2 30 29 40 8", "none"),
        "restyle": outline("M7 6h30v15H7z", "#000"),
    }.get(action, BALL.replace('cx="36" cy="12" r="10.5"', 'cx="22" cy="13" r="12"'))
    content = ""
    for k, (name, caption) in enumerate(styles):
        x, y = k % columns * width, k // columns * height
        drawing = studio.run(page(44, 26, target), f"{action} --target target --style {name}")
        content += placed(drawing, x + 2, y + 2, width - 4, math.ceil((width - 4) * 26 / 44))
        content += f'<text x="{x + width / 2}" y="{y + height - 4}" {LETTERING} font-size="11">{caption}</text>'
    return pixels(WIDTH, -(-len(styles) // columns) * height, content)


def icon(scene: Scene) -> str:
    pen = f'fill="none" stroke="{BLUE}" stroke-width="2.5" stroke-linecap="round" stroke-linejoin="round"'
    paper = '<rect x="-4" y="-4" width="56" height="56" rx="7" fill="#fff"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="56" height="56" viewBox="-4 -4 56 56">{paper}<g {pen}>{scene.icon}</g></svg>\n'


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "target" / "release" / "inkalike", metavar="PATH")
    parser.add_argument("actions", nargs="*", help=f"some of: {', '.join(SCENES)}")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.actions if name not in SCENES]:
        parser.error(f"there is no scene for {unknown[0]}; add one to SCENES")
    with tempfile.TemporaryDirectory() as scratch:
        studio = Studio(arguments.program.resolve(), Path(scratch))
        for action in arguments.actions or SCENES:
            name, dialog = f"org.inkalike.{action}", (FOLDER / f"{action}.inx").read_text(encoding="utf-8")
            (FOLDER / "icons" / f"{name}.svg").write_text(icon(SCENES[action]), encoding="utf-8")
            (FOLDER / "pictures" / f"{name}.png").write_bytes(picture(action, SCENES[action], studio))
            if f"{name}.styles.png" in dialog:
                listed = dialog.split('<param name="style"')[1].split("</param>")[0]
                styles = re.findall(r'<option value="(?!none")(.+?)">(.+?)<', listed)
                (FOLDER / "pictures" / f"{name}.styles.png").write_bytes(thumbnails(action, styles, studio))


if __name__ == "__main__":
    main()
