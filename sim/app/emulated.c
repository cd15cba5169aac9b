#include "sim/app/emulated.h"

#include "sim/chip/chip.h"
#include "sim/chip/firmware.h"

/* A firmware file, and the error from reading or installing it. */
struct image {
    const char *path;
    struct sim_firmware firmware;
    char error[SIM_FIRMWARE_ERROR_BYTES];
};

static bool read_image(struct image *image, const char *path, struct error *error)
{
    *image = (struct image){.path = path};
    return sim_firmware_read(&image->firmware, path, image->error) ||
           FAIL(error, ERROR_INVALID, "%s", image->error);
}

static bool make_chip(struct sim_processor *processor, struct sim_device *device, void *context)
{
    struct image *image = context;
    return sim_firmware_install(&image->firmware, image->path, device->flash, image->error) &&
           sim_chip_new(processor, device, &image->firmware.board);
}

/* Adds a node whose chip, clock and regulator are those of the board that the ELF was built for.
 * `expected` names `role` in the error. */
static struct sim_node *add(struct sim_store *store, struct sim_node_spec spec, const char *elf,
                            enum sim_firmware_role role, const char *expected, struct error *error)
{
    struct image image;
    struct sim_node *node = NULL;
    if (!read_image(&image, elf, error))
        return NULL;
    spec.chip = image.firmware.board.chip;
    spec.rc_clock = !image.firmware.board.has_slow_crystal;
    spec.ldo = !image.firmware.board.has_inductors;
    spec.make = make_chip;
    spec.make_context = &image;
    if (image.firmware.role == role) {
        node = spec.panel ? sim_store_add_tag(store, &spec) : sim_store_add_access_point(store, &spec);
        if (!node)
            error_set(error, ERROR_INVALID, "%s",
                      image.error[0] ? image.error : "there is no memory for another emulated chip");
    } else {
        error_set(error, ERROR_INVALID, "%s is not the ELF of %s", elf, expected);
    }
    sim_firmware_release(&image.firmware);
    return node;
}

static bool read_identity(struct identity *identity, const char *path, struct error *error)
{
    struct image image;
    if (!read_image(&image, path, error))
        return false;
    bool found =
        identity_read(identity, image.firmware.bytes + IDENTITY_ADDRESS) && panel_by_code(identity->panel);
    sim_firmware_release(&image.firmware);
    return found || FAIL(error, ERROR_INVALID, "%s holds no tag's identity", path);
}

struct sim_node *emulated_tag_add(struct sim_store *store, const struct tag_group *group, struct error *error)
{
    struct identity identity;
    struct sim_node_spec spec = {.panel = group->panel, .wired = group->serial != NULL};
    if (group->identity) {
        if (!read_identity(&identity, group->identity, error))
            return NULL;
        if (sim_nodes_find(&store->tags, identity.tag_id)) {
            error_set(error, ERROR_CONFLICT, "the tag of %s is in the store already", group->identity);
            return NULL;
        }
        spec.identity = &identity;
        spec.panel = panel_by_code(identity.panel);
    }
    return spec.wired ? add(store, spec, group->elf, SIM_FIRMWARE_WIRED_TAG, "a wired tag", error)
                      : add(store, spec, group->elf, SIM_FIRMWARE_TAG,
                            "a radio tag; a wired one needs serial=PATH", error);
}

struct sim_node *emulated_access_point_add(struct sim_store *store, const char *elf, struct error *error)
{
    return add(store, (struct sim_node_spec){0}, elf, SIM_FIRMWARE_AP, "an access point", error);
}
