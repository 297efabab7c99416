#!/usr/bin/env bash
# A browser shows a marked photo, scaled by CSS among text; its screenshot must give the message.
set -euo pipefail

browser=$(command -v chromium || command -v chromium-browser || true)
if [[ -z $browser ]]; then
    echo "1..0 # SKIP Chromium is not installed"
    exit
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --host-resolver-rules='MAP * ~NOTFOUND'
    --user-data-dir="$scratch/profile" --window-size='1366,900')
# Chromium does not start as root with its sandbox.
((EUID != 0)) || flags+=(--no-sandbox)

# check NAME STYLE PIXEL_RATIO
check() {
    local words
    words=$(for _ in {1..40}; do echo "The ridge falls to a lake, and the path follows the shore."; done)
    cat >page.html <<HTML
<!DOCTYPE html>
<body style="margin: 0; font: 17px/1.5 sans-serif; background: #f6f4ef">
<h1 style="margin: 0; padding: 12px 40px; background: #234; color: white">A walk in the hills</h1>
<div style="padding: 20px 40px">
<figure style="float: right; margin: 20px 30px; $2">
<img src="marked.png" style="width: 100%"><figcaption>The lake at noon</figcaption></figure>
<p>$words</p><p>$words</p></div>
HTML
    rm -f shot.png
    if timeout 300 "$browser" "${flags[@]}" --force-device-scale-factor="$3" \
        --screenshot=shot.png "file://$scratch/page.html" >browser.log 2>&1 &&
        [[ $("$DIRTYPAPER" extract shot.png) == "$message" ]]; then
        echo "ok - $1"
    else
        sed 's/^/# /' browser.log
        echo "not ok - $1"
    fi
}

message=0123456789abcdef0123456789ABCDEF
"$G_TEST_BUILDDIR/../samples/make-host" host.png 1024 683
"$DIRTYPAPER" embed -m "$message" host.png marked.png

echo "1..2"
check "shrunk to 47% of the page's width" "width: 47%" 1
check "tilted, on a dense screen" "width: 610px; transform: rotate(-3deg)" 2
