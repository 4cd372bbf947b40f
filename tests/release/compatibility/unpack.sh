#!/bin/sh
# Takes a release out of git, without its library's source: unpack.sh COMMIT FOLDER
set -eu

if ! git cat-file -e "$1^{commit}" 2>/dev/null; then
    echo "The released commit $1 is not in this checkout, and its tests are taken from it." >&2
    echo "Use a clone with full history, or run \`git fetch --unshallow\`." >&2
    exit 1
fi
rm -rf "$2"
mkdir -p "$2"
git archive --output="$2/release.tar" "$1"
tar -xf "$2/release.tar" -C "$2" --exclude='src/*'
rm "$2/release.tar"
