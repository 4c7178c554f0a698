#!/usr/bin/env python3
"""Renews the pictures in docs/pictures/. Needs a built Inkalike and rsvg-convert."""

import argparse
import base64
import random
import re
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import island
import palette
from studio import FONT, ROOT, Studio, page, render, sample, sheet

WIDTH = 1200
PEBBLE = "M4 25C3 9 15 2 30 4S60 2 60 21 50 47 34 45 5 44 4 25z"
BALL = (
    '<radialGradient id="light" cx=".35" cy=".3" r=".7"><stop stop-color="#fff"/>'
    '<stop offset="1"/></radialGradient>'
    '<circle id="target" cx="40" cy="35" r="31" fill="url(#light)"/>'
)


def outline(data: str, colour: str = "#000") -> str:
    return f'<path id="target" d="{data}" fill="none" stroke="{colour}" stroke-width=".3"/>'


def action(name: str, flags: str, studio: Studio) -> bytes:
    """A sample after its action: the example is beside the result."""
    command = f"{name} --example example --target target {flags}"
    drawing = studio.run(sample(name), command)
    return render(drawing.replace(">target<", ">result<"), WIDTH)


def extend(studio: Studio) -> bytes:
    before = sample("extend")
    after = studio.run(before, "extend --example example")
    return sheet([("example", before), ("result", after)], 2, (600, 600))


def analyze(studio: Studio) -> bytes:
    before = page(120, 96, f'<g id="example">{scribbles(52, "#000")}</g>')
    return render(studio.run(before, "analyze --example example"), WIDTH)


def controls(studio: Studio) -> bytes:
    def fill(content: str, style: str, flags: str) -> str:
        command = f"fill --target target {flags}"
        return studio.run(page(80, 70, content), command, studio.style(style))

    shape = outline("M5 36C3 14 19 3 38 5S76 3 76 30 64 68 43 65 7 62 5 36z", "#bbb")
    guide = '<path id="guide" d="M3 54C34 62 36 14 78 18" fill="none" stroke="#d5583f" stroke-width=".6"/>'
    lettering = f'font-family="{FONT}" font-style="italic" font-size="10" text-anchor="middle"'
    label = f'<text x="40" y="39" {lettering}>Quill Wood</text>'
    square = '<rect id="target" x="4" y="3" width="36" height="32" fill="none"/>'
    copies = "".join(
        f'<use href="#inkalike-fill-1" x="{x}" y="{y}" opacity=".45"/>' for x, y in [(36, 0), (0, 32), (36, 32)]
    )
    tile = fill(square, "forest", "--tile").replace("</svg>", f"{copies}</svg>")
    panels = [
        ("shading by a gradient", fill(BALL, "hatch", "--shade gradient --cross --scale 0.6 --original hide")),
        ("shading from the edge", fill(shape, "stipple", "--shade from-edge --scale 0.7")),
        ("flow along a guide", fill(shape + guide, "fur", "--flow guides --guides guide --scale 0.8")),
        ("flow along the outline", fill(shape, "ripples", "--flow outline")),
        ("a margin round a label", fill(shape + label, "pines", "--margin 1.5mm --scale 0.8")),
        ("a seamless tile, and three copies", tile),
    ]
    return sheet(panels, 3, (400, 350))


def ink(studio: Studio) -> bytes:
    photo = re.search(r"<image .*/>", sample("ink"))
    if not photo:
        raise ValueError("samples/ink.svg has no image")
    before = page(166, 112, f'<g transform="translate(-47 -2)">{photo[0]}</g>')
    runs = [
        ("hatch", "--style hatch"),
        ("lines", "--style lines"),
        ("fur, with outlines", "--style fur --outlines"),
        ("hatch, in the picture's colours", "--style hatch --color target"),
        ("lines, in four pens", "--style lines --color cmyk"),
    ]
    panels = [(caption, studio.run(before, f"ink --target target --scale 1.4 {flags}")) for caption, flags in runs]
    return sheet([("a picture", before), *panels], 3, (600, 405))


def borders(studio: Studio) -> bytes:
    def brush(data: str) -> str:
        drawing = page(80, 70, outline(data))
        return studio.run(drawing, "brush --target target --original hide", studio.style("daisies"))

    panels = [
        ("corners", brush("M10 10H70V60H10z")),
        ("a ring", brush("M13 35a27 27 0 0 1 54 0a27 27 0 0 1-54 0z")),
        ("an S-curve", brush("M8 61H54a13 13 0 0 0 0-26H26a13 13 0 0 1 0-26H72")),
    ]
    return sheet(panels, 3, (400, 350))


def scribbles(count: int, pen: str) -> str:
    """A loose, slanted patch of hatching, about 30 mm across."""
    rng, strokes = random.Random(7), ""
    for k in range(count):
        row, step = divmod(k, 13)
        x = 7 + 1.75 * step + 1.6 * row + rng.uniform(-0.25, 0.25)
        y = 13 + 5.4 * row - 0.35 * step + rng.uniform(-0.6, 0.6)
        rise = rng.uniform(3.9, 5.1)
        bow, lean = rng.uniform(0.5, 1), rng.uniform(1.8, 2.4)
        strokes += f'<path d="M{x:.2f} {y:.2f}q{bow:.2f} {-0.6 * rise:.2f} {lean:.2f} {-rise:.2f}"/>'
    return f'<g fill="none" stroke="{pen}" stroke-width=".38" stroke-linecap="round">{strokes}</g>'


def paper(studio: Studio) -> bytes:
    """A made-up photo: lined cream paper, darker towards one corner."""
    light = (
        '<linearGradient id="light" x2="1" y2="1"><stop stop-color="#f4ecd8"/>'
        '<stop offset="1" stop-color="#b8ad94"/></linearGradient><rect width="44" height="40" fill="url(#light)"/>'
    )
    rules = "".join(f'<path d="M0 {y}h44" stroke="#69c" opacity=".35" stroke-width=".2"/>' for y in range(3, 40, 7))
    data = base64.b64encode(render(page(44, 40, light + rules + scribbles(52, "#27346e")), 700)).decode()
    photo = f'<image id="example" width="44" height="40" href="data:image/png;base64,{data}"/>'
    before = page(44, 40, photo)
    found = studio.run(before, "analyze --example example --keep-strokes").replace("<image ", '<image opacity="0" ')
    shape = f'<g transform="translate(50 4) scale(1.3 1.5)">{outline(PEBBLE, "#bbb")}</g>'
    filled = studio.run(page(88, 80, photo + shape), "fill --example example --target target")
    panels = [
        ("a picture of paper", before),
        ("the strokes in it", found),
        ("a shape in that pen", filled.replace('viewBox="0 0', 'viewBox="47 0')),
    ]
    return sheet(panels, 3, (440, 400))


def opening(studio: Studio) -> bytes:
    """The README's picture: one small example, and a shape and a still life drawn from it."""
    photo = re.search(r"<image .*/>", sample("ink"))
    if not photo:
        raise ValueError("samples/ink.svg has no image")
    example = f'<g id="example" transform="translate(0 24)">{scribbles(52, "#000")}</g>'
    shape = f'<g transform="translate(45 6) scale(1.45 1.7)">{outline(PEBBLE, "#bbb")}</g>'
    picture = photo[0].replace('id="target"', 'id="photo"')
    picture = f'<g transform="translate(145 1) scale(.8) translate(-47 -2)">{picture}</g>'
    lettering = f'y="97" font-family="{FONT}" font-size="5" text-anchor="middle" fill="#444"'
    words = [(22, "you draw this"), (92, "Fill Region"), (211, "Ink Picture")]
    captions = "".join(f'<text x="{x}" {lettering}>{text}</text>' for x, text in words)
    drawing = studio.run(page(280, 100, example + shape + picture + captions), "fill --example example --target target")
    return render(studio.run(drawing, "ink --example example --target photo --scale 1.3 --brightness 0.15"), 1600)


def styles(studio: Studio) -> bytes:
    listing = (ROOT / "src" / "action" / "built_in.rs").read_text(encoding="utf-8")
    panels = []
    for name, command in re.findall(r'style!\("([\w-]+)", "(\w+)', listing):
        shape = outline(PEBBLE, "#000" if command == "restyle" else "#ccc")
        drawing = page(70, 54, f'<g transform="translate(3 3)">{shape}</g>')
        drawing = studio.run(drawing, f"{command} --target target", studio.style(name))
        panels.append((name, drawing))
    return sheet(panels, 6, (266, 205))


def island_map(studio: Studio) -> bytes:
    return render(island.draw(studio), 1600)


# What draws each picture, and how many colours it keeps.
PICTURES: dict[str, tuple[Callable[[Studio], bytes], int]] = {
    "fill": (partial(action, "fill", ""), 96),
    "brush": (partial(action, "brush", "--original hide"), 96),
    "borders": (borders, 16),
    "restyle": (partial(action, "restyle", ""), 32),
    "stipple": (partial(action, "stipple", ""), 24),
    "ink": (ink, 64),
    "paper": (paper, 64),
    "opening": (opening, 8),
    "extend": (extend, 64),
    "analyze": (analyze, 128),
    "controls": (controls, 24),
    "styles": (styles, 16),
    "map": (island_map, 48),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = ROOT / "target" / "release" / "inkalike"
    parser.add_argument("--program", type=Path, default=default, metavar="PATH")
    parser.add_argument("names", nargs="*", help=f"some of: {', '.join(PICTURES)}")
    arguments = parser.parse_args()
    if not arguments.program.is_file():
        parser.error(f"{arguments.program} is missing; run `cargo build --release`")
    if unknown := [name for name in arguments.names if name not in PICTURES]:
        parser.error(f"there is no picture called {unknown[0]}")
    folder = ROOT / "docs" / "pictures"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        studio = Studio(arguments.program.resolve(), Path(scratch))
        for name in arguments.names or PICTURES:
            draw, colours = PICTURES[name]
            png = palette.reduced(draw(studio), colours)
            (folder / f"{name}.png").write_bytes(png)
            print(f"{name}.png: {len(png) // 1000} KB")


if __name__ == "__main__":
    main()
