#!/usr/bin/env python3
"""Ray-traces the still life in samples/ink.svg, and writes that sample."""

import base64
import math
import re
import struct
import zlib
from dataclasses import dataclass

import palette
from studio import ROOT, STYLES, page

Vector = tuple[float, float, float]
# In pixels.
WIDTH, HEIGHT = 600, 400
EYE: Vector = (0.22, 3.1, -9)
# How far the camera looks down, in radians, and its focal length in picture heights.
TILT, FOCUS = 0.245, 2.25
WALL = 3.4


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def along(start: Vector, way: Vector, distance: float) -> Vector:
    return (start[0] + way[0] * distance, start[1] + way[1] * distance, start[2] + way[2] * distance)


def unit(way: Vector) -> Vector:
    return along((0, 0, 0), way, 1 / math.sqrt(dot(way, way)))


def mix(a: Vector, b: Vector, share: float) -> Vector:
    return along(a, along(b, a, -1), min(max(share, 0), 1))


LIGHT = unit((-0.75, 0.72, -0.5))


@dataclass(frozen=True)
class Fruit:
    centre: Vector
    radius: float
    colour: Vector
    # A second colour, in this many stripes that meet at the stalk.
    streak: Vector = (0, 0, 0)
    stripes: int = 0
    stalk: Vector = (0, 1, 0)

    def hit(self, way: Vector) -> float:
        to_centre = along(self.centre, EYE, -1)
        middle = dot(to_centre, way)
        square = self.radius**2 - dot(to_centre, to_centre) + middle**2
        return middle - math.sqrt(square) if square > 0 else math.inf

    def skin(self, normal: Vector) -> Vector:
        if not self.stripes:
            return self.colour
        stalk = unit(self.stalk)
        height, across = dot(normal, stalk), unit((stalk[1], -stalk[0], 0))
        level = along(along(normal, stalk, -height), across, -dot(normal, across))
        turn = math.atan2(math.copysign(math.sqrt(dot(level, level)), level[2]), dot(normal, across))
        stripe = math.sin(self.stripes * turn + 0.35 * math.sin(19 * height + 5 * turn))
        return mix(mix(self.colour, self.streak, 0.4 + 2 * stripe), (0.05, 0.03, 0), (height - 0.982) * 70)


GRAPE: Vector = (0.24, 0.1, 0.34)
BUNCH = [(1.0, -1.7), (1.42, -1.85), (1.85, -1.7), (1.25, -1.35), (1.68, -1.28), (2.12, -1.35), (2.3, -1.8), (0.45, -2.1)]
FRUIT = [
    Fruit((0.35, 1.35, 1), 1.35, (0.78, 0.88, 0.5), (0.08, 0.27, 0.08), 11, (-0.45, 0.8, -0.55)),
    Fruit((-1.55, 0.68, -0.6), 0.68, (0.85, 0.12, 0.08), (0.92, 0.3, 0.1), 7, (0.25, 1, -0.3)),
    Fruit((-0.4, 0.5, -1.55), 0.5, (1, 0.8, 0.25), (1, 0.76, 0.22), 1, (-0.4, 0.7, -0.6)),
    *(Fruit((x, 0.22, z), 0.22, GRAPE) for x, z in BUNCH),
    *(Fruit((x, 0.56, z), 0.22, GRAPE) for x, z in [(1.22, -1.62), (1.66, -1.58), (2.08, -1.6)]),
]


def daylight(point: Vector, normal: Vector, own: Fruit | None) -> tuple[float, float]:
    """The shares of the window and of the room that a point sees."""
    window, room = 1.0, 1.0
    for fruit in FRUIT:
        if fruit is not own:
            way = along(fruit.centre, point, -1)
            square, ahead = dot(way, way), dot(way, LIGHT)
            room *= 1 - max(dot(normal, way), 0) * fruit.radius**2 / square**1.5
            if ahead > 0:
                miss = math.sqrt(max(square - ahead**2, 0)) - fruit.radius
                window *= min(max(0.5 + 6 * miss / ahead, 0), 1)
    return window, room


def colour(x: float, y: float) -> Vector:
    right, up = (x - WIDTH / 2) / HEIGHT, 0.5 - y / HEIGHT
    way = unit((right, up * math.cos(TILT) - FOCUS * math.sin(TILT), up * math.sin(TILT) + FOCUS * math.cos(TILT)))
    fruit = min(FRUIT, key=lambda fruit: fruit.hit(way))
    distance = fruit.hit(way)
    if distance < math.inf:
        point = along(EYE, way, distance)
        normal = unit(along(point, fruit.centre, -1))
        window, room = daylight(point, normal, fruit)
        lit = along((0, 0, 0), fruit.skin(normal), 0.2 * room + 0.95 * window * max(dot(normal, LIGHT), 0))
        return mix(lit, (1, 1, 1), 1.3 * window * max(dot(normal, unit(along(LIGHT, way, -1))), 0) ** 45)
    to_wall = (WALL - EYE[2]) / way[2]
    if way[1] > -1e-6 or to_wall < -EYE[1] / way[1]:
        return mix((0.3, 0.36, 0.45), (1, 1, 1), 0.62 + 0.15 * along(EYE, way, to_wall)[0])
    point = along(EYE, way, -EYE[1] / way[1])
    window, room = daylight(point, (0, 1, 0), None)
    return along((0, 0, 0), (1, 0.98, 0.94), room * (0.36 + 0.74 * window))


def png() -> bytes:
    def row(y: int) -> bytes:
        channels = (value for x in range(WIDTH) for value in colour(x + 0.5, y + 0.5))
        return b"\0" + bytes(round(255 * min(value, 1) ** 0.62) for value in channels)

    header = struct.pack(">IIBBBBB", WIDTH, HEIGHT, 8, 2, 0, 0, 0)
    chunks = [(b"IHDR", header), (b"IDAT", zlib.compress(b"".join(map(row, range(HEIGHT))), 9)), (b"IEND", b"")]
    return palette.SIGNATURE + b"".join(palette.chunk(kind, data) for kind, data in chunks)


def main() -> None:
    hatch = re.search(r"<g .*</g>", (STYLES / "hatch.svg").read_text(encoding="utf-8"), re.DOTALL)
    if not hatch:
        raise ValueError("the style hatch has no group of strokes")
    example = f'<g id="example" transform="translate(8 42)">{hatch[0]}</g>'
    link = f"data:image/png;base64,{base64.b64encode(png()).decode()}"
    photo = f'<image id="target" x="50" y="5" width="160" height="106.67" href="{link}"/>'
    (ROOT / "samples" / "ink.svg").write_text(page(215, 117, f"\n{example}\n{photo}\n") + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
