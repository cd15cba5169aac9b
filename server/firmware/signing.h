/* Signed firmware images, and the files that hold their keys. These block, and the caller owns all memory. */
#pragma once

#include "proto/image.h"
#include "server/base/buffer.h"
#include "server/base/error.h"
#include "server/crypto/crypto.h"

/* Names a public key to people: the start of its hash. */
struct key_name {
    char digits[17]; /* Sixteen hex digits. */
};

/* Writes NAME.key, for its owner alone, and NAME.pub. Refuses to replace either. */
bool signing_make_keys(const char *name, struct key_name *key, struct error *error);

/* Copies a public key into the data folder. Keys are files there, not rows that the API could add, so that
 * an administrator's token alone cannot install firmware. */
bool signing_trust_key(const char *data_dir, const char *public_key_file, struct key_name *key,
                       struct error *error);

/* Fills in the CRC and the signature of a built image. A `version` of 0 keeps the build's. */
bool signing_sign(struct buffer *image, const char *private_key_file, uint32_t version,
                  struct image_header *header, struct error *error);

/* Accepts only a whole image for a known board, signed by a key that the data folder trusts. */
bool signing_verify(const char *data_dir, const void *image, size_t size, struct image_header *header,
                    struct key_name *key, struct error *error);
