"""Makes a rendered PNG several times smaller, by giving it a palette."""

import struct
import zlib
from collections import Counter
from collections.abc import Iterator

SIGNATURE = b"\x89PNG\r\n\x1a\n"
Colour = tuple[int, ...]


def chunks(png: bytes) -> Iterator[tuple[bytes, bytes]]:
    at = len(SIGNATURE)
    while at < len(png):
        length, kind = struct.unpack_from(">I4s", png, at)
        yield kind, png[at + 8 : at + 8 + length]
        at += length + 12


def chunk(kind: bytes, data: bytes) -> bytes:
    checksum = struct.pack(">I", zlib.crc32(kind + data))
    return struct.pack(">I", len(data)) + kind + data + checksum


def paeth(left: int, up: int, corner: int) -> int:
    a, b, c = abs(up - corner), abs(left - corner), abs(left + up - 2 * corner)
    return left if a <= b and a <= c else up if b <= c else corner


def unfilter(kind: int, row: bytearray, above: bytearray, step: int) -> None:
    """Undoes a row's PNG filter. Both rows start with one pixel of zeros."""
    for k in range(step, len(row) if kind else 0):
        if kind == 1:
            guess = row[k - step]
        elif kind == 2:
            guess = above[k]
        elif kind == 3:
            guess = (row[k - step] + above[k]) // 2
        else:
            guess = paeth(row[k - step], above[k], above[k - step])
        row[k] = (row[k] + guess) & 255


def decode(png: bytes) -> list[list[Colour]]:
    """The rows of an opaque picture, as rsvg-convert writes it."""
    width, _, depth, model = struct.unpack_from(">IIBB", png, 16)
    if depth != 8 or model not in (2, 6):
        raise ValueError("expected an 8-bit RGB or RGBA picture")
    step = 3 if model == 2 else 4
    data = zlib.decompress(b"".join(d for kind, d in chunks(png) if kind == b"IDAT"))
    stride = width * step + 1
    rows: list[list[Colour]] = []
    above = bytearray(step + width * step)
    for at in range(0, len(data), stride):
        row = bytearray(step) + data[at + 1 : at + stride]
        unfilter(data[at], row, above, step)
        rows.append(list(zip(*(row[step + k :: step] for k in range(3)))))
        above = row
    return rows


def choose(counts: Counter[Colour], size: int) -> dict[Colour, Colour]:
    """Maps each colour to the nearest of `size` of them.

    The worst served colour joins the palette next, so flat washes stay exact.
    """
    errors = dict.fromkeys(counts, 3 * 256**2)
    weights = {colour: count**0.6 for colour, count in counts.items()}
    nearest: dict[Colour, Colour] = {}
    for _ in range(size):
        r, g, b = new = max(errors, key=lambda c: errors[c] * weights[c])
        for c, least in errors.items():
            error = (c[0] - r) ** 2 + (c[1] - g) ** 2 + (c[2] - b) ** 2
            if error < least:
                errors[c], nearest[c] = error, new
    return nearest


def reduced(png: bytes, size: int) -> bytes:
    """The same picture in at most `size` colours."""
    rows = decode(png)
    nearest = choose(Counter(colour for row in rows for colour in row), size)
    palette = sorted(set(nearest.values()))
    index = {colour: palette.index(chosen) for colour, chosen in nearest.items()}
    data = b"".join(b"\0" + bytes(index[colour] for colour in row) for row in rows)
    header = struct.pack(">IIBBBBB", len(rows[0]), len(rows), 8, 3, 0, 0, 0)
    return (
        SIGNATURE
        + chunk(b"IHDR", header)
        + chunk(b"PLTE", b"".join(map(bytes, palette)))
        + chunk(b"IDAT", zlib.compress(data, 9))
        + chunk(b"IEND", b"")
    )
