/* The commands that put a new tag's files on its chip. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/error.h"

struct flashing {
    const char *tool;  /* "probe-rs", "openocd" or "nrfjprog". */
    const char *board; /* As in the images' names. */
    bool wired;
    const char *firmware_dir;
    const char *identity_file;
};

/* Appends instructions for a person with a shell. Fails, with ERROR_USAGE, for an unknown tool or board. */
bool flashing_describe(const struct flashing *flashing, struct buffer *out, struct error *error);
