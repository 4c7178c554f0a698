#!/usr/bin/env python3
"""Redoes each paper's signature experiment on samples of our own, for the pages in docs/methods."""

import argparse
import math
import random
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import palette
from studio import ROOT, Studio, page, sheet

Point = tuple[float, float]
EXAMPLE = "#1f5fa8"


def darts(rng: random.Random, count: int, side: float, apart: float) -> list[Point]:
    """Random points in a square, no two nearer than `apart`."""
    points: list[Point] = []
    while len(points) < count:
        point = (rng.uniform(0, side), rng.uniform(0, side))
        if all(math.dist(point, other) >= apart for other in points):
            points.append(point)
    return points


def clumps(rng: random.Random, side: float) -> list[Point]:
    points: list[Point] = []
    for x, y in darts(rng, round(side * side / 7), side, 2.1):
        wanted = len(points) + rng.randint(5, 9)
        for _ in range(300):
            point = (x + rng.uniform(-0.8, 0.8), y + rng.uniform(-0.8, 0.8))
            near = math.dist(point, (x, y)) < 0.8 and len(points) < wanted
            if near and all(math.dist(point, other) > 0.42 for other in points):
                points.append(point)
    return points


def rows(rng: random.Random, side: float) -> list[Point]:
    points: list[Point] = []
    for row in range(-20, 20):
        x = -rng.random()
        while (x := x + rng.uniform(0.52, 0.73)) < side:
            y = 1.6 * row - 0.3 * x + rng.uniform(-0.1, 0.1)
            points += [(x, y)] if 0 < y < side else []
    return points


def hands() -> dict[str, str]:
    """Three examples of stipple, 16 mm square."""
    rng = random.Random(1)
    spread = {"even": darts(rng, 256, 16, 0.78), "clumped": clumps(rng, 16), "in rows": rows(rng, 16)}
    return {
        name: "".join(
            f'<circle cx="{x + 2:.2f}" cy="{y + 14:.2f}" r="{rng.uniform(0.16, 0.2):.2f}"/>'
            for x, y in points
        )
        for name, points in spread.items()
    }


def kim(studio: Studio) -> bytes:
    """Figures 7 and 13: each hand's tones, and one shaded form in each hand."""
    ball = (
        '<radialGradient id="shade" cx=".36" cy=".32" r=".72"><stop stop-color="#fafafa"/>'
        '<stop offset=".6" stop-color="#aaa"/><stop offset="1" stop-color="#181818"/></radialGradient>'
        '<circle id="ball" cx="126" cy="22" r="21" fill="url(#shade)"/>'
    )
    tones = "".join(
        f'<rect id="t{k}" x="{22 + 20 * k}" y="2" width="18" height="40" opacity="{tone}"/>'
        for k, tone in enumerate((0.08, 0.3, 0.55, 0.86))
    )
    panels = [
        (
            f"{name}: the example, four tones from it, and a ball",
            studio.run(
                page(150, 44, f'<g id="example">{dots}</g>{tones}{ball}'),
                "stipple --example example --target t0,t1,t2,t3,ball",
            ),
        )
        for name, dots in hands().items()
    ]
    return sheet(panels, 1, (1350, 396))


def line(points: Iterable[Point], name: str = "", ink: str = "#000", width: float = 0.3) -> str:
    data = " ".join(f"{x:.3f},{y:.3f}" for x, y in points)
    return outline(f"M{data}", name, ink, width)


def outline(data: str, name: str = "", ink: str = "#000", width: float = 0.3) -> str:
    label = f'id="{name}" ' if name else ""
    return (
        f'<path {label}d="{data}" fill="none" stroke="{ink}" stroke-width="{width}" '
        'stroke-linecap="round" stroke-linejoin="round"/>'
    )


def hertzmann(studio: Studio) -> bytes:
    """Figures 7, 6 and 10: an analogy, free synthesis, and constraints."""

    def swell(x: float) -> Point:
        rise = math.sin(x / 2.6 + 0.8 * math.sin(x / 11))
        return 6 + x, 8 - 3.2 * rise + 0.55 * math.sin(x * 4.4) * min(max(3 * rise + 1, 0), 1)

    def coil(t: float) -> Point:
        angle, radius = t + 0.085 * math.sin(26 * t), 19 + 1.7 * math.cos(26 * t)
        return 40 + radius * math.cos(angle - 2.4), 38 + radius * math.sin(angle - 2.4)

    rng = random.Random(2)
    teeth = [(14 + 1.7 * k, 8 + (-1) ** k * rng.uniform(1, 2.6)) for k in range(30)]
    two = line((swell(k / 20) for k in range(1360)), "example", EXAMPLE)
    ring = outline("M12 47a28 23 0 1 1 56 0a28 23 0 1 1 -56 0z", "target")
    turning = line((coil(k / 300) for k in range(653)), "example", EXAMPLE)
    walls = ("M14 42V74H66V42", "M8 46L40 20L72 46", "M32 74V54H48V74")
    house = "".join(outline(data, f"t{k}") for k, data in enumerate(walls))
    runs = [
        ("two scales of detail", two + ring, "--example example --target target"),
        ("a turning line, continued", turning, "--id example --length 250mm"),
        (
            "ends and junctions as constraints",
            line(teeth, "example", EXAMPLE) + house,
            "--example example --target t0,t1,t2",
        ),
    ]
    panels = [(name, studio.run(page(80, 80, art), f"restyle {flags}")) for name, art, flags in runs]
    return sheet(panels, 3, (450, 450))


def olivier(studio: Studio) -> bytes:
    """Figures 1 and 13: a sketch extended, and its layout with the shapes of another."""
    rng = random.Random(3)
    art = '<rect x="30" y="30" width="30" height="30" fill="none"/>'
    for y in (32.5, 42.5, 52.5):
        phase, pace, slope = rng.uniform(0, 6), rng.uniform(0.7, 1), rng.uniform(-0.03, 0.03)
        for offset in (0, 1.4):
            heights = (0.6 * math.sin(phase + pace * k / 4) + slope * (k / 4 - 15) for k in range(121))
            art += line(((30 + k / 4, y + offset + h) for k, h in enumerate(heights)), "", EXAMPLE, 0.25)
        for k in range(4):
            x, level = 32 + 7.4 * k + rng.uniform(-0.8, 0.8), y + 5.6 + rng.uniform(-0.4, 0.4)
            art += f'<path d="M{x:.2f} {level:.2f}q1.4 -1.6 3 0l1 -0.8v1.6l-1 -0.8q-1.6 1.6 -3 0z" fill="#d9622b"/>'
    art += line(((45.6 + 0.5 * math.sin(k / 7), 30 + k / 4) for k in range(121)), "", "#2e9e44", 0.5)
    stars = "".join(
        f'<path d="M{100 + 8 * (k % 3)} {10 + 8 * (k // 3)}l.5 1.2l1.2 .5l-1.2 .5l-.5 1.2l-.5 -1.2l-1.2 -.5l1.2 -.5z"/>'
        for k in range(9)
    )
    drawing = page(90, 90, f'<g id="example">{art}</g><g id="other" fill="#7a3fa0">{stars}</g>')
    panels = [
        ("the sketch", drawing),
        ("extended three times", studio.run(drawing, "extend --example example")),
        ("with another's shapes", studio.run(drawing, "extend --example example --shapes-from other")),
    ]
    return sheet(panels, 3, (450, 450))


def barla(studio: Studio) -> bytes:
    """Figure 6: overdrawn hatches in two directions and flowers of two colours, each filling a square."""
    rng = random.Random(4)
    hatches = flowers = ""
    for k in range(36):
        x, y = 4 + 4.6 * (k % 6) + rng.uniform(-0.3, 0.3), 17 + 4.6 * (k // 6) + rng.uniform(-0.3, 0.3)
        for _ in range(2):
            angle = 0.8 + (k + k // 6) % 2 * math.pi / 2 + rng.uniform(-0.08, 0.08)
            dx, dy = (rng.uniform(1.5, 1.9) * part for part in (math.cos(angle), math.sin(angle)))
            hatches += line([(x - dx, y - dy), (x + dx, y + dy)], "", EXAMPLE, 0.25)
    for k, (x, y) in enumerate(darts(rng, 24, 23, 4.1)):
        turn, ink = rng.uniform(0, 6), ("#d9622b", EXAMPLE)[k % 2]
        for petal in range(5):
            angle = turn + petal * math.tau / 5
            flowers += (
                f'<circle cx="{4 + x + 0.8 * math.cos(angle):.2f}" cy="{17 + y + 0.8 * math.sin(angle):.2f}" '
                f'r="0.55" fill="none" stroke="{ink}" stroke-width="0.2"/>'
            )
    square = '<rect id="target" x="34" y="2" width="54" height="54" fill="none"/>'
    command = "fill --example example --target target --method neighborhood --rings 2"
    panels = [
        (name, studio.run(page(90, 58, f'<g id="example">{art}</g>{square}'), command))
        for name, art in (("overdrawn hatches", hatches), ("small figures", flowers))
    ]
    return sheet(panels, 2, (675, 435))


def jodoin(studio: Studio) -> bytes:
    """Figures 5 and 8: a swelling row of hatches, continued with three windows, and laid along a curve."""
    rng = random.Random(5)
    art = ""
    for k in range(42):
        x, height = 4 + 1.3 * k + rng.uniform(-0.1, 0.1), 1.5 + 0.42 * (k % 14) + rng.uniform(-0.15, 0.15)
        art += line([(x, 10), (x + 0.25 * height, 10 - height)], "", EXAMPLE)
    straight, wave = "M64 7H196", "M64 9C100 -1 140 15 196 6"
    runs = [
        ("a window of 1", straight, "--window 1"),
        ("the window that is measured", straight, ""),
        ("along a curve", wave, ""),
    ]
    panels = [
        (
            name,
            studio.run(
                page(200, 16, f'<g id="example">{art}</g><path id="target" d="{data}" fill="none"/>'),
                f"brush --example example --target target --method sequence {flags}",
            ),
        )
        for name, data, flags in runs
    ]
    return sheet(panels, 1, (1350, 108))


PICTURES: dict[str, Callable[[Studio], bytes]] = {
    draw.__name__: draw for draw in (kim, hertzmann, olivier, barla, jodoin)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of: {', '.join(PICTURES)}; by default all")
    parser.add_argument("--program", type=Path, default=ROOT / "target" / "release" / "inkalike")
    parser.add_argument("--folder", type=Path, default=ROOT / "docs" / "pictures")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.names or PICTURES:
            picture = PICTURES[name](Studio(arguments.program, Path(scratch)))
            (arguments.folder / f"paper-{name}.png").write_bytes(palette.reduced(picture, 24))


if __name__ == "__main__":
    main()
