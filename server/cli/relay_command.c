/* `inkrail relay`: joins an access point's serial port to a gateway's link. */
#include "server/base/device_id.h"
#include "server/base/file.h"
#include "server/base/hex.h"
#include "server/cli/command.h"
#include "server/link/relay.h"

#include <string.h>

enum {
    MAX_KEY_FILE_SIZE = 1024 /* Anything larger is the wrong file. */
};

static bool read_key(const char *path, uint8_t key[LINK_KEY_BYTES], struct error *error)
{
    struct buffer text = {0};
    bool good = file_read(path, MAX_KEY_FILE_SIZE, &text, error);
    if (good && text.data)
        text.data[strcspn(text.data, " \t\r\n")] = '\0';
    if (good && !(text.data && hex_decode(key, LINK_KEY_BYTES, text.data)))
        good = FAIL(error, ERROR_INVALID, "%s: must hold a key of %d hex digits", path, 2 * LINK_KEY_BYTES);
    buffer_free(&text);
    return good;
}

static bool run(const struct flags *flags, struct error *error)
{
    struct relay_options options = {.port = flags_text(flags, "serial"), .link = flags_text(flags, "link")};
    if (!device_id_parse(flags_text(flags, "id"), &options.id))
        return FAIL(error, ERROR_USAGE, "--id: must be 16 hex digits");
    if (!strchr(options.link, ':'))
        return FAIL(error, ERROR_USAGE, "--link: must be HOST:PORT");
    if (!read_key(flags_text(flags, "key-file"), options.key, error))
        return false;
    relay_run(&options);
    return true;
}

const struct command relay_command = {
    .name = "relay",
    .summary = "Connect an access point on this computer to a gateway on another",
    .help = "POST /api/v1/access-points gives the link's address, the id and the key.",
    .flags =
        (const struct flag[]){
            {"serial", "DEVICE", "The access point's serial port", .required = true},
            {"link", "HOST:PORT", "Where the gateway listens for access points", .required = true},
            {"id", "ID", "The id under which the access point is registered", .required = true},
            {"key-file", "FILE", "A file that holds its key", .required = true},
            {0},
        },
    .run = run,
};
