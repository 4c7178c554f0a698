#!/bin/sh
# Adds Inkalike to Inkscape's Extensions menu.
set -e
cd "$(dirname "$0")"
# Some unpackers drop the run bit, and macOS refuses to run a download until its quarantine mark is gone.
chmod +x inkalike
if [ "$(uname)" = Darwin ]; then
    xattr -d com.apple.quarantine inkalike 2>/dev/null || true
fi
./inkalike install
