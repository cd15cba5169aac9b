/* `inkrail firmware`: signing keys, signed images and rollouts. */
#include "proto/board.h"
#include "server/base/file.h"
#include "server/cli/client.h"
#include "server/cli/command.h"
#include "server/cli/local.h"
#include "server/firmware/signing.h"

#include <string.h>

static bool keygen(const struct flags *flags, const char *name, struct error *error)
{
    (void)flags;
    struct key_name key;
    if (!signing_make_keys(name, &key, error))
        return false;
    printf("Made key %s. Keep %s.key away from the gateway, and give it %s.pub.\n", key.digits, name, name);
    return true;
}

static bool trust(const struct flags *flags, const char *file, struct error *error)
{
    struct key_name key;
    if (!flags_text(flags, "data"))
        return FAIL(error, ERROR_USAGE, "trust: needs --data, the gateway's data folder");
    if (!signing_trust_key(flags_text(flags, "data"), file, &key, error))
        return false;
    local_audit(flags, "firmware.key_trusted", key.digits);
    printf("The gateway now accepts images signed with key %s.\n", key.digits);
    return true;
}

static bool sign(const struct flags *flags, const char *file, struct error *error)
{
    const char *key = flags_text(flags, "key");
    const char *out = flags_text(flags, "out");
    int64_t version = 0;
    if (!key || !out)
        return FAIL(error, ERROR_USAGE, "sign: needs --key and --out");
    struct buffer image = {0};
    struct image_header header;
    bool good = flags_int(flags, "image-version", 1, UINT32_MAX, &version, error) &&
                file_read(file, IMAGE_MAX_BYTES, &image, error) &&
                signing_sign(&image, key, (uint32_t)version, &header, error) &&
                file_write(out, image.data, image.size, 0644, error);
    if (good)
        printf("%s is version %u for %s.\n", out, header.version, board_name(header.board));
    buffer_free(&image);
    return good;
}

static bool roll_out(const struct flags *flags, const char *file, struct error *error)
{
    struct client *client = client_open(flags, error);
    if (!client)
        return false;
    json_t *image = client_upload(client, "/firmware", file, NULL, NULL, error);
    json_t *request = image ? json_pack("{s:O}", "image", json_object_get(image, "id")) : NULL;
    json_t *rollout = request ? client_call(client, "POST", "/firmware/rollouts", request, error) : NULL;
    bool started = rollout != NULL;
    if (started)
        printf("Rollout %lld has started, to %lld tags.\n",
               json_integer_value(json_object_get(rollout, "id")),
               json_integer_value(json_object_get(rollout, "total")));
    json_decref(rollout);
    json_decref(request);
    json_decref(image);
    client_close(client);
    return started;
}

static bool run(const struct flags *flags, struct error *error)
{
    static const struct {
        const char *name;
        bool (*run)(const struct flags *flags, const char *argument, struct error *error);
    } actions[] = {{"keygen", keygen}, {"trust", trust}, {"sign", sign}, {"rollout", roll_out}};

    for (size_t i = 0; i < COUNT_OF(actions); i++)
        if (strcmp(flags_argument(flags, 0), actions[i].name) == 0)
            return actions[i].run(flags, flags_argument(flags, 1), error);
    return FAIL(error, ERROR_USAGE, "the first argument must be keygen, trust, sign or rollout");
}

const struct command firmware_command = {
    .name = "firmware",
    .summary = "Make signing keys, sign a tag image, and roll it out",
    .arguments = "keygen|trust|sign|rollout FILE",
    .help = "  keygen NAME         Write a key pair, NAME.key and NAME.pub\n"
            "  trust NAME.pub      Have the gateway at --data accept images signed with that key\n"
            "  sign tag-BOARD.bin  Write a signed image to --out, with --key\n"
            "  rollout IMAGE       Upload a signed image and send it to every tag that it fits",
    .min_arguments = 2,
    .max_arguments = 2,
    .calls_gateway = true,
    .flags =
        (const struct flag[]){
            {"key", "FILE", "The private key to sign with", .fallback = NULL},
            {"out", "FILE", "Where the signed image goes", .fallback = NULL},
            {"image-version", "N", "The version counter, in place of the build's", .fallback = NULL},
            {0},
        },
    .run = run,
};
