"""Inkscape as the judge of what a drawing looks like: many exports from one process, as masks and pictures."""

import subprocess
from dataclasses import dataclass
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw, ImageFilter

# Pixels across a page, and those that an edge may be out by.
WIDTH = 320
SLACK = 2


@dataclass(frozen=True)
class Export:
    drawing: Path
    to: Path
    # The one object to show, if not all.
    only: str = ""

    def actions(self) -> str:
        size = f"export-area-page;export-width:{WIDTH};" if self.to.suffix == ".png" else ""
        only = f"export-id:{self.only};export-id-only;" if self.only else ""
        return f"file-open:{self.drawing};{only}{size}export-filename:{self.to};export-do;file-close\n"


def export(jobs: list[Export]) -> None:
    """Makes the files that are not there yet. One that Inkscape fails on stays missing."""
    # A shell remembers the object that it was told to show.
    for pending in ([job for job in jobs if job.only], [job for job in jobs if not job.only]):
        pending = [job for job in pending if not job.to.exists()]
        while pending:
            batch, quiet = pending[:50], subprocess.DEVNULL
            script = "".join(job.actions() for job in batch).encode()
            subprocess.run(["timeout", "600", "inkscape", "--shell"], input=script, stdout=quiet, stderr=quiet, check=False)
            done = max((k + 1 for k, job in enumerate(batch) if job.to.exists()), default=0)
            pending = pending[min(done + 1, len(batch)) :]


def painted(png: Path, least: int) -> Image.Image:
    """The pixels that are at least this opaque, of 255."""
    return Image.open(png).convert("RGBA").getchannel("A").point(lambda alpha: 255 * (alpha >= least))


def changed(before: Path, after: Path) -> Image.Image:
    """The pixels that differ plainly, on white paper."""

    def seen(png: Path) -> Image.Image:
        picture = Image.open(png).convert("RGBA")
        return Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB")

    red, green, blue = ImageChops.difference(seen(before), seen(after)).split()
    return ImageChops.lighter(ImageChops.lighter(red, green), blue).point(lambda level: 255 * (level > 24))


def grown(mask: Image.Image) -> Image.Image:
    return mask.filter(ImageFilter.MaxFilter(2 * SLACK + 1))


def shrunk(mask: Image.Image, pixels: int = SLACK) -> Image.Image:
    return mask.filter(ImageFilter.MinFilter(2 * pixels + 1))


def without_holes(mask: Image.Image) -> Image.Image:
    framed = Image.new("L", (mask.width + 2, mask.height + 2))
    framed.paste(mask, (1, 1))
    ImageDraw.floodfill(framed, (0, 0), 128)
    return framed.crop((1, 1, mask.width + 1, mask.height + 1)).point(lambda level: 255 * (level != 128))


def area(mask: Image.Image, but: Image.Image | None = None) -> int:
    return (mask if but is None else ImageChops.subtract(mask, but)).histogram()[255]
