#include "tests/unit/chip/images.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "sim/world/memory.h"
#include "tests/unit/support/test.h"

const char *images_path(const char *name)
{
    static char path[PATH_MAX];
    if (strncmp(name, RELEASE_1_IMAGES, strlen(RELEASE_1_IMAGES)) == 0)
        return name;
    if (!FIRMWARE_IS_BUILT)
        skip();
    snprintf(path, sizeof path, "%s/firmware/%s", getenv("INKRAIL_BUILD"), name);
    return path;
}

struct sim_firmware images_read(const char *name)
{
    struct sim_firmware firmware;
    char error[SIM_FIRMWARE_ERROR_BYTES];
    if (!sim_firmware_read(&firmware, images_path(name), error))
        fail_msg("%s", error);
    return firmware;
}

uint8_t *images_read_bytes(const char *name, size_t *length)
{
    FILE *file = fopen(images_path(name), "rb");
    assert_non_null(file);
    fseek(file, 0, SEEK_END);
    *length = (size_t)ftell(file);
    rewind(file);
    uint8_t *bytes = sim_allocate(*length, 1);
    assert_int_equal(fread(bytes, 1, *length, file), *length);
    fclose(file);
    return bytes;
}
