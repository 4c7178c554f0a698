"""Inks the plain shapes of samples/map.svg, one Inkalike command at a time."""

import json
import re

from studio import Studio, sample

INK = "#3b2f26"
SEA = "#3f7480"
EARTH = "#96703f"
MOSS = "#5c6b3c"
PAPER = "#f6ecd4"

# Each step is a command, then a built-in style with its ink and paper. A step with no
# style uses one of the examples that lie beside the map's page.
Step = tuple[str, ...]

OUTLINES: list[Step] = [
    ("restyle --target coast", "coastline"),
    ("restyle --target lake,pools --strength 0.6", "coastline"),
    ("restyle --target brook,brook-east,brook-west,river --strength 0.6", "coastline"),
    ("restyle --target meadow,highland,marsh,wood-west,wood-north,wood-isle,wood-cape", "coastline"),
    ("restyle --target wake,bow-wave --flip", "scallops"),
]

TREES = "--margin 0.7mm --edge center"
TEXTURES: list[Step] = [
    (
        "fill --target sea --flow outline --shade from-edge --fade 16mm --scale 0.85 --density 1.5 --margin 0.5mm",
        "ripples",
        SEA,
    ),
    (
        "fill --target deep --shade to-edge --fade 22mm --density 0.5 --inset 13mm --margin 2mm --edge inside",
        "waves",
        SEA,
    ),
    ("fill --target coast --shade from-edge --fade 9mm --scale 0.75", "stipple", EARTH),
    ("fill --target meadow --scale 0.7 --density 0.8 --margin 0.5mm", "grass", MOSS),
    ("fill --target far-hills --density 1.1 --edge center", "mountains", "#6b5842", "#ecdfb8"),
    ("fill --target foothills --density 1.15 --edge center", "mountains", INK, "#ecdfb8"),
    ("fill --target lake --scale 0.6 --margin 1mm --inset 0.8mm", "ripples", SEA),
    (f"fill --target wood-west,wood-cape --density 1.4 {TREES}", "forest", INK, "#a5b96f"),
    (f"fill --target wood-north,wood-isle --density 1.3 {TREES}", "pines", "#2c3a2c", "#6f9873"),
    ("fill --target marsh --density 1.5 --margin 0.7mm --edge center", "marsh", "#40594a"),
    ("fill --target downs --margin 0.7mm --edge center", "hills", INK, "#cfd195"),
    ("fill --target town --example houses --edge center",),
    ("fill --target field-1,field-5,field-8,field-10 --flow angle --angle 8", "lines", EARTH),
    ("fill --target field-2,field-4,field-6,field-12 --flow angle --angle 78", "lines", EARTH),
    ("fill --target field-3,field-7,field-9,field-11", "flecks", MOSS),
    ("fill --target serpent --scale 0.5 --edge cut", "scales", INK),
    ("fill --target hull --scale 0.9", "wood", INK),
]

ROWS: list[Step] = [
    ("brush --target hedges --scale 0.6", "hedge", "#3f4a2c", "#a5b96f"),
    ("brush --target scarp --scale 0.6 --reverse", "hachures", EARTH),
    ("brush --target roads,route --density 1.15 --scale 1.15 --original hide", "dashes", "#a6482f"),
    ("brush --target ridge,peaks,spur --example summits --scale 1.65 --upright",),
    ("brush --target crest --scale 0.7 --reverse --offset=-0.8mm", "hachures", "#a6482f"),
    ("brush --target dial --scale 0.7", "hachures", INK),
    ("brush --target wreath --scale 1.15", "vine", INK, "#a5b96f"),
    ("brush --target border --scale 1.2", "rope", INK, "#e3c58c"),
]


def apply(studio: Studio, drawing: str, steps: list[Step]) -> str:
    for command, *style in steps:
        drawing = studio.run(drawing, command, studio.style(*style) if style else None)
    return drawing


def released(drawing: str) -> str:
    """Makes each result an ordinary object with its target's id.

    Later steps then fill, and keep clear of, the outline as it was redrawn.
    """
    result = r"""<g id="([^"]+)"[^>]*?( data-inkalike='([^']*)')"""
    for name, attribute, recipe in re.findall(result, drawing):
        target = json.loads(recipe)["target"]
        drawing = drawing.replace(attribute, "")
        drawing = drawing.replace(f'id="{target}"', f'id="plain-{target}"')
        drawing = drawing.replace(f'id="{name}"', f'id="{target}"')
    return drawing


def draw(studio: Studio) -> str:
    drawing = released(apply(studio, sample("map"), OUTLINES))
    return apply(studio, drawing, TEXTURES + ROWS)
