"""Runs Inkalike on drawings held as text, and lays the results out."""

import base64
import subprocess
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
STYLES = ROOT / "inkscape" / "styles"
FONT = "P052, Palatino, 'Palatino Linotype', serif"


def output(command: list[str], text: str = "") -> bytes:
    """What a command prints. Its complaints go to the terminal."""
    return subprocess.run(command, input=text.encode(), stdout=subprocess.PIPE, check=True).stdout


@dataclass(frozen=True)
class Studio:
    program: Path
    scratch: Path

    def run(self, drawing: str, command: str, style: Path | None = None) -> str:
        """The drawing after a command such as `fill --target sea`."""
        action, *flags = command.split()
        if style:
            flags += ["--example-file", str(style)]
        return output([str(self.program), action, "-", *flags], drawing).decode()

    def style(self, name: str, ink: str = "#000", paper: str = "#fff") -> Path:
        """A copy of a built-in style, with other colours for its black and white."""
        text = (STYLES / f"{name}.svg").read_text(encoding="utf-8")
        text = text.replace('"#000"', f'"{ink}"').replace('"#fff"', f'"{paper}"')
        path = self.scratch / f"{name}.svg"
        path.write_text(text.replace("<svg ", f'<svg fill="{ink}" '), encoding="utf-8")
        return path


def sample(name: str) -> str:
    return (ROOT / "samples" / f"{name}.svg").read_text(encoding="utf-8")


def page(width: float, height: float, content: str) -> str:
    """A drawing whose units are millimetres."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" '
        f'height="{height}mm" viewBox="0 0 {width} {height}">{content}</svg>'
    )


def render(drawing: str, width: int) -> bytes:
    return output(["rsvg-convert", "-b", "white", "-w", str(width)], drawing)


def sheet(panels: list[tuple[str, str]], columns: int, size: tuple[int, int]) -> bytes:
    """A PNG of captioned drawings in rows, each `size` pixels large."""
    width, height = size
    pitch = height + 44
    content = ""
    for k, (caption, drawing) in enumerate(panels):
        x, y = k % columns * width, k // columns * pitch
        data = base64.b64encode(render(drawing, width)).decode()
        content += (
            f'<image x="{x}" y="{y}" width="{width}" height="{height}" '
            f'href="data:image/png;base64,{data}"/>'
            f'<text x="{x + width / 2}" y="{y + height + 20}" font-family="{FONT}" '
            f'font-size="21" text-anchor="middle" fill="#444">{caption}</text>'
        )
    rows = -(-len(panels) // columns)
    return render(page(columns * width, rows * pitch, content), columns * width)
