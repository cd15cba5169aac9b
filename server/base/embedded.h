/* Files compiled into the binary by inkrail_embed() in CMake. All memory is static. */
#pragma once

/* An array of these ends with a NULL name. `end` points just past the data, at an added NUL byte, so that
 * a text file can be used as a string. */
struct embedded_file {
    const char *name;
    const char *data;
    const char *end;
};
