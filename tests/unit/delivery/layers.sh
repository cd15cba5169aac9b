#!/usr/bin/env bash
# layers.sh LIBRARY: fails if delivery's files call each other in a circle, or if one that decides calls the
# radio other than through transport.h. It reads which of the library's object files needs a symbol of which.
set -euo pipefail

calls=$(nm --print-file-name --extern-only "$1" | awk '
    { count = split($1, path, ":"); file = path[count - 1]; sub(/\.c\.o$/, "", file) }
    $(NF - 1) == "U" { needs[file " " $NF] }
    $(NF - 1) != "U" { defined_in[$NF] = file }
    END { for (need in needs) { split(need, part, " "); if (part[2] in defined_in) print part[1], defined_in[part[2]] } }
' | sort -u)
grep -qx 'delivery tag_advance' <<<"$calls" || { echo "cannot read the calls in $1" >&2 && exit 1; }

echo "Each file calls only those after it:"
tsort <<<"$calls"

radio=$(basename -s .c server/delivery/radio/*.c | paste -sd '|')
if grep -Ev "^($radio) " <<<"$calls" | grep -E " ($radio)$" | grep -Evx '(delivery|views) radio'; then
    echo "The calls above go to the radio without the transport." >&2
    exit 1
fi
if grep -E "^($radio) " <<<"$calls" | grep -Ev " ($radio|tag|due_tags|notifier)$"; then
    echo "The calls above go from the radio to a file that decides." >&2
    exit 1
fi
