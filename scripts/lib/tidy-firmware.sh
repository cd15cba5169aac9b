#!/usr/bin/env bash
# tidy-firmware.sh FILE...: clang-tidy for the sources that only the Cortex-M4 build compiles.
set -euo pipefail
cd "$(dirname "$0")/../.."

newlib=$(dirname "$(echo '#include <string.h>' | arm-none-eabi-gcc -M -xc - | grep -om1 '[^ ]*/string\.h')")
printf '%s\n' "$@" | xargs -P "$(nproc)" -I{} clang-tidy --quiet {} -- \
    --target=thumbv7em-none-eabi -mcpu=cortex-m4 -mfloat-abi=soft -std=c11 -I"$PWD" -isystem "$newlib" \
    -DBOARD_CODE=BOARD_NRF52DK -DIMAGE_VERSION=1 -DIMAGE_DESCRIPTION='"tag nrf52dk"' \
    2> >(grep -v 'warnings\? generated' >&2)
