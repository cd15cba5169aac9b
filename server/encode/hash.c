#include <string.h>

#include "server/crypto/crypto.h"
#include "server/encode/encode.h"

void picture_hash(const struct bitmap *bitmap, uint8_t hash[PICTURE_HASH_BYTES])
{
    /* Width and height of two bytes each, then a digest for each plane; zeros for an absent plane. */
    uint8_t summary[4 + 2 * SHA256_SIZE] = {bitmap->width, bitmap->width >> 8, bitmap->height,
                                            bitmap->height >> 8};
    for (size_t plane = 0; plane < 2 && bitmap->planes[plane]; plane++)
        crypto_sha256(bitmap->planes[plane], (size_t)bitmap->stride * bitmap->height,
                      summary + 4 + plane * SHA256_SIZE);
    uint8_t digest[SHA256_SIZE];
    crypto_sha256(summary, sizeof summary, digest);
    memcpy(hash, digest, PICTURE_HASH_BYTES);
}
