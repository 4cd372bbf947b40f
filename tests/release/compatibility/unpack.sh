#!/bin/sh
# Takes a release out of git: unpack.sh COMMIT FOLDER [TAR_OPTION...]
set -eu

if ! git cat-file -e "$1^{commit}" 2>/dev/null; then
    echo "The released commit $1 is not in this checkout, and the release is taken from it." >&2
    echo "Use a clone with full history, or run \`git fetch --unshallow\`." >&2
    exit 1
fi
commit=$1
folder=$2
shift 2
rm -rf "$folder"
mkdir -p "$folder"
git archive --output="$folder/release.tar" "$commit"
tar -xf "$folder/release.tar" -C "$folder" "$@"
rm "$folder/release.tar"
