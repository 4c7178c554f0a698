#!/usr/bin/env python3
"""Renew the manual's screenshots by driving a real Inkscape.

Needs inkscape, xvfb, openbox, xdotool and imagemagick. Run it as
`xvfb-run -a -s "-screen 0 1440x800x24" scripts/screenshots.py`.
"""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Opens a sample to the right of where the dialog goes.
VIEW = (
    '<sodipodi:namedview xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" pagecolor="#ffffff" '
    'inkscape:zoom="1.1" inkscape:cx="75" inkscape:cy="190" inkscape:window-maximized="1"/></svg>'
)
TITLES = {
    "fill": "Fill Region",
    "brush": "Brush Along Path",
    "restyle": "Restyle Curves",
    "extend": "Extend Pattern",
    "stipple": "Stipple Image",
}


def xdotool(*words: object) -> str:
    command = ["xdotool", *map(str, words)]
    return subprocess.check_output(command, text=True, timeout=90)


def click(window: str, x: int, y: int) -> None:
    """Click in a window and wait. Negative places count from its far sides."""
    lines = xdotool("getwindowgeometry", "--shell", window).split()
    size = dict(line.split("=") for line in lines)
    x, y = x % int(size["WIDTH"]), y % int(size["HEIGHT"])
    xdotool("mousemove", "--window", window, x, y, "click", 1)
    time.sleep(4)


def photograph(path: Path) -> None:
    command = ["import", "-window", "root", "-colors", "128", str(path)]
    subprocess.run(command, check=True)


def drive(action: str, work: Path, out: Path, every_step: bool) -> None:
    """Open an action on its sample, preview it, and if asked apply and undo it."""
    drawing = work / f"{action}.svg"
    sample = (ROOT / "samples" / drawing.name).read_text()
    drawing.write_text(sample.replace("</svg>", VIEW))
    ids = "example" if action == "extend" else "example,target"
    actions = f"--actions=select-by-id:{ids};org.inkalike.{action}"
    command = ["inkscape", "--with-gui", actions, str(drawing)]
    inkscape = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    try:
        dialog = xdotool("search", "--sync", "--onlyvisible", "--name", TITLES[action])
        dialog = dialog.split()[-1]
        time.sleep(2)
        xdotool("windowmove", dialog, 56, 160, "mousemove", 900, 5)
        time.sleep(2)
        photograph(out / f"{action}-selected.png")
        click(dialog, 23, -58)
        photograph(out / f"{action}-preview.png")
        if every_step:
            click(dialog, -45, -20)
            photograph(out / f"{action}-applied.png")
            click(dialog, -135, -20)
            xdotool("key", "ctrl+z")
            time.sleep(2)
            photograph(out / f"{action}-undone.png")
    finally:
        inkscape.kill()
        inkscape.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("actions", nargs="*", default=["fill"])
    parser.add_argument("--program", default=ROOT / "target/release/inkalike")
    parser.add_argument("--out", type=Path, default=ROOT / "docs/screenshots")
    parser.add_argument("--every-step", action="store_true")
    options = parser.parse_args()
    manager = subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL)
    with tempfile.TemporaryDirectory() as work:
        os.environ["INKSCAPE_PROFILE_DIR"] = work
        subprocess.run([options.program, "install"], check=True)
        for action in options.actions:
            drive(action, Path(work), options.out, options.every_step)
    manager.kill()


if __name__ == "__main__":
    main()
