#!/usr/bin/env bash
# Usage: assemble.sh MODULE VERSION
# Prints page.html with its parts in place, and their hashes in its content security policy.
set -euo pipefail
web=$(dirname "$0")

# A part starts on the line after its tag, so the element's text starts with a newline.
hash_of() {
    { echo && cat "$1"; } | sha256sum | cut -c -64 | tr a-f A-F | basenc --base16 --decode | base64
}

script_hash=sha256-$(hash_of "$web/page.js")
style_hash=sha256-$(hash_of "$web/page.css")
while IFS= read -r line; do
    case $line in
    @STYLE@) cat "$web/page.css" ;;
    @SCRIPT@) cat "$web/page.js" ;;
    @WORKER@) cat "$web/worker.js" ;;
    @MODULE@) base64 --wrap 1000 "$1" ;;
    *)
        line=${line/@SCRIPT_HASH@/$script_hash}
        line=${line/@STYLE_HASH@/$style_hash}
        printf '%s\n' "${line/@VERSION@/$2}"
        ;;
    esac
done <"$web/page.html"
