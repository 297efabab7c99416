#!/usr/bin/env bash
# Replays the rows of published.txt; with DP_ROWS set, those that match that regular expression.
set -uo pipefail

mapfile -t rows < <(grep -E '^[a-z]' "$(dirname "$0")/published.txt" | grep -E -e "${DP_ROWS:-.}")
echo "1..${#rows[@]}"
for row in "${rows[@]}"; do
    read -ra words <<<"$row"
    result=$("$DIRTYPAPER" sim --json "${words[@]:3}")
    echo "# $result"
    verdict=$(jq ".${words[0]} | numbers | . ${words[1]} ${words[2]}" <<<"$result")
    if [[ $verdict == true ]]; then echo "ok - $row"; else echo "not ok - $row"; fi
done
