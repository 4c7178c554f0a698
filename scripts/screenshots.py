#!/usr/bin/env python3
"""Renews the manual's screenshots by driving a real Inkscape, or photographs every tab of every dialog.

Needs inkscape, xvfb, openbox, xdotool and imagemagick. Run it as
`xvfb-run -a -s "-screen 0 1366x768x24" scripts/screenshots.py`.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Opens a sample to the right of where the dialog goes.
VIEW = (
    '<sodipodi:namedview xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" pagecolor="#ffffff" '
    'inkscape:zoom="1" inkscape:cx="35" inkscape:cy="190" inkscape:window-maximized="1"/></svg>'
)
# What a screen of 1366 by 768 has left beside a task bar and a title bar.
ROOM = (1366, 690)


def xdotool(*words: object) -> str:
    return subprocess.check_output(["xdotool", *map(str, words)], text=True, timeout=300)


def size(window: str) -> tuple[int, int]:
    stated = dict(line.split("=") for line in xdotool("getwindowgeometry", "--shell", window).split())
    return int(stated["WIDTH"]), int(stated["HEIGHT"])


def click(window: str, x: int, y: int) -> None:
    """Clicks in a window. Negative places count from its far sides."""
    width, height = size(window)
    xdotool("mousemove", "--window", window, x % width, y % height, "click", 1)


def photograph(window: str, path: Path, patience: float) -> None:
    time.sleep(patience)
    subprocess.run(["import", "-window", window, "-colors", "128", str(path)], check=True)


def dialog_window(dialog: Path) -> str:
    title = dialog.read_text(encoding="utf-8").split("<name>")[1].split("<")[0]
    return xdotool("search", "--sync", "--onlyvisible", "--name", title).split()[-1]


@contextmanager
def inkscape(work: Path, actions: list[str]) -> Iterator[None]:
    """The fill sample in a window, with its example and target selected and these dialogs open."""
    drawing = work / "fill.svg"
    drawing.write_text((ROOT / "samples" / drawing.name).read_text().replace("</svg>", VIEW))
    opened = ";".join(f"org.inkalike.{action}" for action in actions)
    command = ["inkscape", "--with-gui", f"--actions=select-by-id:example,target;{opened}", str(drawing)]
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL, cwd=work)
    try:
        yield
    finally:
        process.kill()
        process.wait()


def first_result(work: Path, out: Path, patience: float) -> None:
    with inkscape(work, ["fill"]):
        window = dialog_window(ROOT / "inkscape" / "fill.inx")
        time.sleep(patience)
        # F12 puts the docked panels away.
        canvas = xdotool("search", "--onlyvisible", "--name", "fill.svg").split()[-1]
        xdotool("windowactivate", "--sync", canvas, "key", "F12", "windowactivate", window)
        time.sleep(patience)
        xdotool("windowmove", window, 50, 110, "mousemove", 900, 5)
        photograph("root", out / "fill-selected.png", 2 * patience)
        click(window, 23, -58)
        photograph("root", out / "fill-preview.png", 4 * patience)


def every_tab(work: Path, out: Path, patience: float) -> bool:
    """Photographs the tabs, and says whether every dialog fits the screen."""
    dialogs, fits = sorted((ROOT / "inkscape").glob("*.inx")), True
    with inkscape(work, [dialog.stem for dialog in dialogs]):
        windows = [dialog_window(dialog) for dialog in dialogs]
        time.sleep(2 * patience)
        for dialog, window in zip(dialogs, windows):
            xdotool("windowactivate", "--sync", window)
            time.sleep(patience)
            # With the first tab in focus, the arrow key goes to the next.
            click(window, 48, 30)
            xdotool("mousemove", 0, 0)
            for number, _ in enumerate(re.findall("<page ", dialog.read_text(encoding="utf-8")) or [""]):
                photograph(window, out / f"{dialog.stem}-{number + 1}.png", patience / 2)
                xdotool("key", "Right")
            width, height = size(window)
            fits &= width <= ROOM[0] and height <= ROOM[1]
            print(f"{dialog.stem}: {width} x {height}")
    return fits


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default=ROOT / "target/release/inkalike")
    parser.add_argument("--tabs", type=Path, metavar="FOLDER", help="photograph every tab into this folder instead")
    parser.add_argument("--patience", type=float, default=2, metavar="SECONDS", help="how long a window takes to draw")
    options = parser.parse_args()
    manager, fits = subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL), True
    try:
        with tempfile.TemporaryDirectory() as work:
            os.environ["INKSCAPE_PROFILE_DIR"] = work
            subprocess.run([options.program, "install"], check=True, stdout=subprocess.DEVNULL)
            if options.tabs:
                options.tabs.mkdir(parents=True, exist_ok=True)
                fits = every_tab(Path(work), options.tabs, options.patience)
            else:
                first_result(Path(work), ROOT / "docs" / "screenshots", options.patience)
    finally:
        manager.kill()
    sys.exit(0 if fits else "A dialog is too large for the screen.")


if __name__ == "__main__":
    main()
