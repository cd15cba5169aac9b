#include "server/firmware/signing.h"

#include "proto/board.h"
#include "server/base/file.h"
#include "server/base/hex.h"

#include <dirent.h>
#include <string.h>
#include <unistd.h>

#define KEYS_FOLDER "firmware-keys"

/* A key file is one line: its kind, a space, and the key in hex. */
#define PRIVATE_KEY "inkrail-p256-private-key"
#define PUBLIC_KEY "inkrail-p256-public-key"

static bool write_key(const char *path, const char *kind, const uint8_t *key, size_t size, mode_t mode,
                      struct error *error)
{
    char digits[2 * ECDSA_PUBLIC_KEY_SIZE + 1];
    char *line = xasprintf("%s %s\n", kind, hex_encode(digits, key, size));
    bool written = file_write(path, line, strlen(line), mode, error);
    free(line);
    return written;
}

static bool read_key(const char *path, const char *kind, uint8_t *key, size_t size, struct error *error)
{
    struct buffer line = {0};
    bool good = file_read(path, 1024, &line, error);
    size_t skip = strlen(kind) + 1;
    if (good && line.data)
        line.data[strcspn(line.data, "\r\n")] = '\0';
    if (good && !(line.data && strlen(line.data) > skip && strncmp(line.data, kind, skip - 1) == 0 &&
                  hex_decode(key, size, line.data + skip)))
        good =
            FAIL(error, ERROR_INVALID, "%s: is not an %s; `inkrail firmware keygen` makes one", path, kind);
    buffer_free(&line);
    return good;
}

static struct key_name name_of(const uint8_t public_key[ECDSA_PUBLIC_KEY_SIZE])
{
    struct key_name name;
    uint8_t digest[SHA256_SIZE];
    crypto_sha256(public_key, ECDSA_PUBLIC_KEY_SIZE, digest);
    hex_encode(name.digits, digest, sizeof name.digits / 2);
    return name;
}

bool signing_make_keys(const char *name, struct key_name *key, struct error *error)
{
    uint8_t private_key[ECDSA_PRIVATE_KEY_SIZE];
    uint8_t public_key[ECDSA_PUBLIC_KEY_SIZE];
    crypto_ecdsa_generate(private_key, public_key);
    *key = name_of(public_key);

    char *private_path = xasprintf("%s.key", name);
    char *public_path = xasprintf("%s.pub", name);
    bool good = access(private_path, F_OK) != 0 && access(public_path, F_OK) != 0;
    if (!good)
        error_set(error, ERROR_CONFLICT, "%s or %s exists already", private_path, public_path);
    good = good && write_key(private_path, PRIVATE_KEY, private_key, sizeof private_key, 0600, error) &&
           write_key(public_path, PUBLIC_KEY, public_key, sizeof public_key, 0644, error);
    free(private_path);
    free(public_path);
    return good;
}

bool signing_trust_key(const char *data_dir, const char *public_key_file, struct key_name *key,
                       struct error *error)
{
    uint8_t public_key[ECDSA_PUBLIC_KEY_SIZE];
    if (!read_key(public_key_file, PUBLIC_KEY, public_key, sizeof public_key, error))
        return false;
    if (access(data_dir, F_OK) != 0)
        return FAIL_ERRNO(error, "%s", data_dir);
    *key = name_of(public_key);
    char *folder = xasprintf("%s/" KEYS_FOLDER, data_dir);
    char *path = xasprintf("%s/%s.pub", folder, key->digits);
    bool good = file_make_folder(folder, 0755, error) &&
                write_key(path, PUBLIC_KEY, public_key, sizeof public_key, 0644, error);
    free(folder);
    free(path);
    return good;
}

static bool read_image(const void *image, size_t size, struct image_header *header, struct error *error)
{
    if (!image_read_header(header, image, size) || header->length != size)
        return FAIL(error, ERROR_INVALID,
                    "image: is not a whole Inkrail tag image; start from a tag-BOARD.bin of the build");
    if (!board_name(header->board))
        return FAIL(error, ERROR_INVALID, "image: is for board %u, which this version does not know",
                    header->board);
    return true;
}

static void signed_digest(const uint8_t *image, size_t size, uint8_t digest[SHA256_SIZE])
{
    struct buffer covered = {0};
    buffer_add(&covered, image, IMAGE_COVERED_HEADER_BYTES);
    buffer_add(&covered, image + IMAGE_HEADER_BYTES, size - IMAGE_HEADER_BYTES);
    crypto_sha256(covered.data, covered.size, digest);
    buffer_free(&covered);
}

bool signing_sign(struct buffer *image, const char *private_key_file, uint32_t version,
                  struct image_header *header, struct error *error)
{
    uint8_t *bytes = (uint8_t *)image->data;
    uint8_t private_key[ECDSA_PRIVATE_KEY_SIZE];
    if (!read_image(bytes, image->size, header, error) ||
        !read_key(private_key_file, PRIVATE_KEY, private_key, sizeof private_key, error))
        return false;
    if (version != 0)
        header->version = version;
    image_write_header(bytes, header);

    uint8_t digest[SHA256_SIZE];
    signed_digest(bytes, image->size, digest);
    if (!crypto_ecdsa_sign(private_key, digest, header->signature))
        return FAIL(error, ERROR_INVALID, "%s: is not a key on the P-256 curve", private_key_file);
    header->crc = image_crc(bytes, header->length);
    image_write_header(bytes, header);
    return true;
}

static bool is_zero(const uint8_t *bytes, size_t size)
{
    return bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0;
}

static bool find_signer(const char *data_dir, const uint8_t *digest, const uint8_t *signature,
                        struct key_name *key, struct error *error)
{
    char *path = xasprintf("%s/" KEYS_FOLDER, data_dir);
    DIR *folder = opendir(path);
    bool found = false;
    size_t keys = 0;
    for (struct dirent *entry; folder && !found && (entry = readdir(folder));) {
        uint8_t public_key[ECDSA_PUBLIC_KEY_SIZE];
        char *file = xasprintf("%s/%s", path, entry->d_name);
        if (entry->d_name[0] != '.' && read_key(file, PUBLIC_KEY, public_key, sizeof public_key, NULL)) {
            keys++;
            found = crypto_ecdsa_verify(public_key, digest, signature);
            *key = name_of(public_key);
        }
        free(file);
    }
    if (folder)
        closedir(folder);
    free(path);
    if (keys == 0)
        return FAIL(
            error, ERROR_INVALID,
            "image: this gateway trusts no signing key yet; install one with `inkrail firmware trust`");
    return found ||
           FAIL(error, ERROR_INVALID,
                "image: its signature matches no installed key: it was altered, or signed with another");
}

bool signing_verify(const char *data_dir, const void *image, size_t size, struct image_header *header,
                    struct key_name *key, struct error *error)
{
    if (!read_image(image, size, header, error))
        return false;
    if (is_zero(header->signature, sizeof header->signature))
        return FAIL(error, ERROR_INVALID, "image: is not signed; sign it with `inkrail firmware sign`");
    uint8_t digest[SHA256_SIZE];
    signed_digest(image, size, digest);
    if (!find_signer(data_dir, digest, header->signature, key, error))
        return false;
    /* The signature covers neither of these. */
    if (header->crc != image_crc(image, header->length) ||
        !is_zero(header->reserved, sizeof header->reserved))
        return FAIL(error, ERROR_INVALID, "image: its header was altered after signing");
    return true;
}
