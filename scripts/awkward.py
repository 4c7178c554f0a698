"""Seeded drawings that mix what makes SVG hard to measure: transforms, clips, clones, style sheets and paints."""

from random import Random

DEFINITIONS = """<style>.a{fill:teal}.b{fill:orange;stroke:navy;stroke-width:2}.off{display:none}</style><defs>
<linearGradient id="ramp"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>
<pattern id="fine" patternUnits="userSpaceOnUse" width="16" height="16"><rect width="8" height="16" fill="green"/></pattern>
<pattern id="coarse" patternUnits="userSpaceOnUse" width="60" height="60"><rect width="60" height="30" fill="url(#fine)"/></pattern>
<clipPath id="disc"><circle cx="50" cy="50" r="42"/></clipPath>
<mask id="half"><rect width="60" height="100" fill="white"/></mask>
<marker id="head" overflow="visible" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 -9L14 0L0 9z"/></marker></defs>"""
SHAPES = [
    'rect x="10" y="15" width="80" height="60" rx="12"',
    'ellipse cx="50" cy="50" rx="45" ry="30"',
    'path d="M50 2L80 95L2 37H98L20 95z" fill-rule="evenodd"',
    'path d="M5 5H95V95H5zM30 30V70H70V30z"',
    'polygon points="5,90 50,5 95,90"',
]
LOOKS = [
    'class="a"',
    'class="b"',
    'fill="black"',
    'fill="url(#ramp)"',
    'fill="url(#coarse)"',
    'style="fill:#c00 icc-color(press,0,1,1,0)"',
    'fill="gold" stroke="black" stroke-width="4" vector-effect="non-scaling-stroke"',
    'fill="plum" stroke="black" marker-start="url(#head)"',
]
EFFECTS = ["", "", "", 'clip-path="url(#disc)"', 'mask="url(#half)"', 'opacity="0.6"']
TRANSFORMS = ["", "rotate(25 50 50)", "skewX(15)", "translate(100 0) scale(-1 1)", "scale(1.3 0.7)"]


def drawing(seed: int) -> str:
    random, content = Random(seed), ""

    def changes() -> str:
        return f'{random.choice(EFFECTS)} transform="{random.choice(TRANSFORMS)}" transform-origin="9 9"'

    for k in range(4):
        shape = f'<{random.choice(SHAPES)} id="shape{k}" {random.choice(LOOKS)} {changes()}/>'
        hidden = '<circle class="off" cx="90" cy="90" r="30"/>'
        content += f'<g transform="translate({20 + 130 * k} 30)"><g {changes()}>{shape}{hidden}</g></g>'
        content += f'<use xlink:href="#shape{k}" x="{20 + 130 * k}" y="170"/>'
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f'<svg {spaces} width="140mm" height="80mm" viewBox="0 0 560 320">{DEFINITIONS}{content}</svg>'
