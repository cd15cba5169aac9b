/* `inkrail provision`: makes a tag's id and key, writes them as a HEX file to flash, and enrols the tag. */
#include "proto/identity.h"
#include "proto/panel.h"
#include "server/base/device_id.h"
#include "server/base/file.h"
#include "server/base/hex.h"
#include "server/cli/client.h"
#include "server/cli/command.h"
#include "server/crypto/crypto.h"
#include "server/firmware/flashing.h"
#include "server/firmware/intel_hex.h"

#include <libgen.h>
#include <string.h>
#include <unistd.h>

static bool parse_channels(const struct flags *flags, struct identity *identity, struct error *error)
{
    for (size_t i = 0; flags_nth(flags, "channel", i); i++) {
        char *end;
        unsigned long channel = strtoul(flags_nth(flags, "channel", i), &end, 10);
        if (i == AIR_CHANNEL_COUNT || *end || channel < AIR_MIN_CHANNEL || channel > AIR_MAX_CHANNEL)
            return FAIL(error, ERROR_USAGE, "--channel: give up to %d, each from %u to %u", AIR_CHANNEL_COUNT,
                        AIR_MIN_CHANNEL, AIR_MAX_CHANNEL);
        if (i == 0)
            memset(identity->channels, 0, sizeof identity->channels);
        identity->channels[i] = (uint8_t)channel;
    }
    return true;
}

static bool make_identity(const struct flags *flags, struct identity *identity, struct error *error)
{
    const struct panel *panel = panel_by_id(flags_text(flags, "panel"));
    if (!panel) {
        struct buffer known = {0};
        for (size_t i = 0; i < panel_count(); i++)
            buffer_printf(&known, " %s", panel_at(i)->id);
        error_set(error, ERROR_USAGE, "--panel: must be one of%s", known.data);
        buffer_free(&known);
        return false;
    }
    *identity = (struct identity){
        .panel = panel->code,
        .wiring = (flags_switch(flags, "rows-reversed") ? PANEL_ROWS_REVERSED : 0) |
                  (flags_switch(flags, "sources-from-s0") ? PANEL_SOURCES_FROM_S0 : 0) |
                  (flags_switch(flags, "no-break-loop") ? PANEL_NO_BREAK_LOOP : 0),
        .channels = AIR_DEFAULT_CHANNELS,
    };
    crypto_random(&identity->tag_id, sizeof identity->tag_id);
    crypto_random(identity->key, sizeof identity->key);
    const char *id = flags_text(flags, "id");
    if (id && !device_id_parse(id, &identity->tag_id))
        return FAIL(error, ERROR_USAGE, "--id: must be 16 hex digits");
    return parse_channels(flags, identity, error);
}

static bool write_identity(const char *path, const struct identity *identity, struct error *error)
{
    if (access(path, F_OK) == 0)
        return FAIL(error, ERROR_CONFLICT, "%s: exists already, and may hold another tag's key", path);
    uint8_t record[IDENTITY_BYTES];
    struct buffer text = {0};
    identity_write(record, identity);
    intel_hex_write(&text, IDENTITY_ADDRESS, record, sizeof record);
    bool written = file_write(path, text.data, text.size, 0600, error);
    buffer_free(&text);
    return written;
}

static bool enrol(const struct flags *flags, const struct identity *identity, struct error *error)
{
    struct client *client = client_open(flags, error);
    if (!client)
        return false;
    char key[2 * sizeof identity->key + 1];
    json_t *tags =
        json_pack("[{s:o, s:s, s:s, s:s*}]", "id", device_id_json(identity->tag_id), "panel",
                  flags_text(flags, "panel"), "key", hex_encode(key, identity->key, sizeof identity->key),
                  "sku", flags_text(flags, "sku"));
    json_t *answer = tags ? client_call(client, "POST", "/tags", tags, error) : NULL;
    if (!tags)
        error_set(error, ERROR_USAGE, "--sku: is not UTF-8");
    bool enrolled = answer != NULL;
    json_decref(answer);
    json_decref(tags);
    client_close(client);
    return enrolled;
}

/* Looks for the firmware images near the program, as they lie in a build folder or once installed. */
static char *find_firmware_dir(void)
{
    static const char *const places[] = {"../firmware", "../share/inkrail/firmware"};
    char *program = realpath("/proc/self/exe", NULL);
    const char *folder = program ? dirname(program) : ".";
    char *found = NULL;
    for (size_t i = 0; i < COUNT_OF(places) && !found; i++) {
        char *path = xasprintf("%s/%s", folder, places[i]);
        found = realpath(path, NULL);
        free(path);
    }
    free(program);
    return found ? found : xstrdup("build/firmware");
}

static bool run(const struct flags *flags, struct error *error)
{
    struct identity identity;
    if (!make_identity(flags, &identity, error))
        return false;
    struct device_id_text id = device_id_format(identity.tag_id);
    char *path =
        flags_text(flags, "out") ? xstrdup(flags_text(flags, "out")) : xasprintf("tag-%s.hex", id.digits);
    char *firmware_dir = find_firmware_dir();
    const struct flashing flashing = {flags_text(flags, "tool"), flags_text(flags, "board"),
                                      flags_switch(flags, "wired"), firmware_dir, path};
    struct buffer steps = {0};

    /* The file is written before the tag is enrolled, so that the gateway never has a key that nobody can
     * flash. */
    bool good = flashing_describe(&flashing, &steps, error) && write_identity(path, &identity, error);
    if (good && !enrol(flags, &identity, error)) {
        unlink(path);
        good = false;
    }
    if (good)
        printf("Tag %s is enrolled. %s holds its key: delete it once the tag works.\n\n%s", id.digits, path,
               steps.data);
    buffer_free(&steps);
    free(firmware_dir);
    free(path);
    return good;
}

const struct command provision_command = {
    .name = "provision",
    .summary = "Make a new tag's identity, enrol it, and print how to flash it",
    .calls_gateway = true,
    .flags =
        (const struct flag[]){
            {"panel", "PANEL", "The tag's panel, such as hink-e0154a139", .required = true},
            {"board", "BOARD", "nrf52dk, nrf52840dk or solum-m3", .fallback = "nrf52dk"},
            {"wired", NULL, "A tag on the kit's own USB serial port", .fallback = NULL},
            {"tool", "TOOL", "probe-rs, openocd or nrfjprog", .fallback = "probe-rs"},
            {"out", "FILE", "The HEX file to write; by default tag-ID.hex", .fallback = NULL},
            {"id", "ID", "16 hex digits; by default random", .fallback = NULL},
            {"sku", "SKU", "A product to link it to", .fallback = NULL},
            {"channel", "MHZ", "Search here, above 2400 MHz, in place of the usual four", .repeats = true},
            {"rows-reversed", NULL, "For SSD glass whose picture comes out mirrored", .fallback = NULL},
            {"sources-from-s0", NULL, "For SSD1680 glass whose picture is 8 pixels off", .fallback = NULL},
            {"no-break-loop", NULL, "For sound UC8179 glass that is reported broken", .fallback = NULL},
            {0},
        },
    .run = run,
};
