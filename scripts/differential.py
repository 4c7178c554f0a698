#!/usr/bin/env python3
"""Checks Inkalike against Inkscape's own rendering, on drawings with seeded selections. Needs Inkscape and Pillow.

harmed   Outside the target and the result, a fill or a restyle changed the picture.
missed   A solid fill left bare some of what the target's fills paint.
spilled  It covered something that the target neither paints nor encloses.
altered  A restyle of no strength, which hides the target and draws it again, looks different, with no note.
"""

import argparse
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as xml
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from random import Random

from PIL import ImageChops

import awkward
import oracle
from oracle import Export, area, changed, grown, painted, shrunk

SVG = "{http://www.w3.org/2000/svg}"
GROUPS = {SVG + name for name in ["g", "a", "switch"]}
SHAPES = ["path", "rect", "circle", "ellipse", "polygon", "polyline", "text", "use", "image"]
DRAWN = GROUPS | {SVG + name for name in SHAPES}
LARGEST_FILE = 150_000
# In pixels: the smallest target, and the smallest fault. A fault is also at least this share of the target.
SMALLEST = (300, 12)
SHARE = 0.02
# A few dots on a backdrop, which is drawn over the whole of a region.
SOLID = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="400" height="400"><rect width="400" height="400"/>'
    + "".join(f'<circle cx="{40 + k % 5 * 80}" cy="{40 + k // 5 * 80}" r="5" fill="#222"/>' for k in range(25))
    + "</svg>"
)
# How the target is shown to find what must be covered, and what may be.
VARIANTS = {"fills": "stroke:none;marker:none;filter:none", "inside": "fill:#000;fill-opacity:1;opacity:1"}


@dataclass(frozen=True)
class Trial:
    name: str
    folder: Path
    target: str

    def png(self, name: str) -> Path:
        return self.folder / f"{name}.png"


def candidates(parent: xml.Element) -> list[xml.Element]:
    shown = [child for child in parent if child.tag in DRAWN and "display:none" not in child.get("style", "")]
    shown = [child for child in shown if child.get("class") != "off"]
    return shown + [inner for child in shown if child.tag in GROUPS for inner in candidates(child)]


def parts(name: str, named: dict[str, xml.Element]) -> list[xml.Element]:
    """An object with all that is in it, and the originals of its clones."""
    own = list(named[name].iter()) if name in named else []
    links = [part.get("{http://www.w3.org/1999/xlink}href", "#") for part in own if part.tag == SVG + "use"]
    return own + [part for link in links for part in parts(link[1:], named)]


def write(tree: "xml.ElementTree[xml.Element]", path: Path) -> Path:
    xml.register_namespace("", SVG.strip("{}"))
    tree.write(path, encoding="utf-8")
    return path


def prepare(drawings: list[Path], work: Path) -> list[Trial]:
    """Has Inkscape save each drawing, as it does for an extension, and picks a target that is large enough to judge."""
    folders = [work / str(k) for k in range(len(drawings))]
    for folder, drawing in zip(folders, drawings):
        folder.mkdir(exist_ok=True)
        (folder / "given.svg").write_bytes(drawing.read_bytes())
    oracle.export([Export(folder / "given.svg", folder / "in.svg") for folder in folders])
    trials: dict[Path, Trial] = {}
    for attempt in range(3):
        tried = []
        for k, (folder, drawing) in enumerate(zip(folders, drawings)):
            if folder not in trials and (folder / "in.svg").exists():
                ids = [found.get("id", "") for found in candidates(xml.parse(folder / "in.svg").getroot())]
                tried += [Trial(drawing.name, folder, Random(3 * k + attempt).choice(ids))] if ids else []
        oracle.export([Export(trial.folder / "in.svg", trial.png(trial.target), trial.target) for trial in tried])
        for trial in tried:
            if trial.png(trial.target).exists() and area(painted(trial.png(trial.target), 25)) >= SMALLEST[0]:
                trials[trial.folder] = trial
    jobs = []
    for trial in trials.values():
        jobs.append(Export(trial.folder / "in.svg", trial.png("before")))
        for name, style in VARIANTS.items():
            tree = xml.parse(trial.folder / "in.svg")
            for part in parts(trial.target, {found.get("id", ""): found for found in tree.iter()}):
                part.set("style", f"{part.get('style', '').rstrip('; ')};{style}".lstrip(";"))
            jobs.append(Export(write(tree, trial.folder / f"{name}.svg"), trial.png(name), trial.target))
    oracle.export(jobs)
    return [trial for trial in trials.values() if all(trial.png(name).exists() for name in ["before", *VARIANTS])]


def draw(program: Path, trial: Trial, action: str, flags: list[str]) -> tuple[str, list[Export]]:
    """Runs an action as Inkscape would. Gives its message, and the exports of what it drew, if it did."""
    for old in trial.folder.glob(f"{action}-*"):
        old.unlink()
    command = [str(program), f"--action={action}", f"--id={trial.target}", *flags, str(trial.folder / "in.svg")]
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode:
        return done.stderr.decode().strip(), []
    whole, result = trial.folder / f"{action}-whole.svg", f"inkalike-{action}-1"
    whole.write_bytes(done.stdout)
    jobs = [Export(whole, trial.png(f"{action}-whole")), Export(whole, trial.png(f"{action}-result"), result)]
    return done.stderr.decode().strip(), jobs


def faults(trial: Trial, action: str, has_note: bool) -> list[str]:
    target, result = painted(trial.png(trial.target), 1), painted(trial.png(f"{action}-result"), 1)
    change = changed(trial.png("before"), trial.png(f"{action}-whole"))
    least = max(SMALLEST[1], SHARE * area(target))
    found = {"harmed": area(change, grown(ImageChops.lighter(target, result))) > 0}
    if action == "fill":
        inside = ImageChops.lighter(painted(trial.png("inside"), 1), target)
        fills = painted(trial.png("fills"), 25)
        # Lines may enclose an area between them, which no one of them would fill.
        has_lines = area(target, grown(fills)) > SMALLEST[1]
        allowed = grown(oracle.without_holes(grown(inside)) if has_lines else inside)
        found |= {"missed": area(shrunk(fills), result) > least and not has_note, "spilled": area(result, allowed) > least}
    else:
        found["altered"] = area(shrunk(change, 1)) > least and not has_note
    return [name for name, is_found in found.items() if is_found]


def check(program: Path, trials: list[Trial], work: Path) -> Counter[str]:
    (work / "solid.svg").write_text(SOLID, encoding="utf-8")
    actions = {"fill": [f"--example-file={work / 'solid.svg'}", "--edge=cut"], "restyle": ["--style=zigzag", "--strength=0", "--scale=3"]}
    runs = [(trial, action, *draw(program, trial, action, flags)) for trial in trials for action, flags in actions.items()]
    oracle.export([job for *_, jobs in runs for job in jobs])
    counts: Counter[str] = Counter()
    for trial, action, message, jobs in runs:
        if not jobs or not all(job.to.exists() for job in jobs):
            found = ["unrendered" if jobs else "refused"]
        else:
            found = faults(trial, action, bool(message)) or ["noted" if message else "sound"]
        counts.update(f"{action} {name}" for name in found)
        if found != ["sound"]:
            print(f"{trial.folder.name} {trial.name} #{trial.target}: {action} {', '.join(found)} {message}")
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, help="of SVG files; without it, drawings are made up")
    parser.add_argument("--program", type=Path, default=Path("target/release/inkalike"), metavar="PATH")
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the pictures here, to look at and to use again")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = (options.keep or Path(scratch)).resolve()
        work.mkdir(exist_ok=True)
        if options.folder:
            files = [file for file in sorted(options.folder.rglob("*.svg")) if not file.is_symlink()]
            drawings = [file for file in files if file.stat().st_size < LARGEST_FILE]
            Random(1).shuffle(drawings)
        else:
            drawings = [work / f"awkward-{seed}.svg" for seed in range(options.count)]
            for seed, file in enumerate(drawings):
                file.write_text(awkward.drawing(seed), encoding="utf-8")
        trials = prepare(drawings[: options.count], work)
        counts = check(options.program.resolve(), trials, work)
    print(f"{len(trials)} selections:", ", ".join(f"{name} {count}" for name, count in sorted(counts.items())))
    is_sound = all(name.endswith((" sound", " noted")) for name in counts)
    sys.exit(0 if is_sound and 2 * len(trials) > options.count else 1)


if __name__ == "__main__":
    main()
