/* A firmware image: a header of 256 bytes, then the program, starting with its vector table.
 * The build fills in the header's first 16 bytes and leaves the rest zero; signing adds the CRC and the
 * signature. Both cover those 16 bytes and then the program. The caller owns all memory. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define IMAGE_MAGIC 0x57464B49u /* "IKFW" */
#define IMAGE_FORMAT 1u
#define IMAGE_HEADER_BYTES 256u        /* Keeps the vector table aligned as the CPU needs. */
#define IMAGE_COVERED_HEADER_BYTES 16u /* What the CRC and the signature cover of the header. */
#define IMAGE_MAX_BYTES (48u * 1024u)  /* The size of an image slot in a tag's flash. */
#define IMAGE_SIGNATURE_BYTES 64u

/* A new image is on trial until the gateway welcomes it. If that takes longer than IMAGE_TRIAL_S the tag
 * restarts, and after IMAGE_TRIAL_STARTS starts the bootloader goes back to the old image. There is more than
 * one start so that a battery pulled during the trial does not roll back a good image. */
#define IMAGE_TRIAL_S 300u
#define IMAGE_TRIAL_STARTS 2u

/* Has exactly the layout in flash; little-endian. */
struct image_header {
    uint32_t magic;
    uint16_t format;
    uint16_t board;   /* See proto/board.h. */
    uint32_t version; /* A counter: a tag accepts only a higher one than it runs. */
    uint32_t length;  /* With the header; a multiple of 4. */
    uint32_t crc;
    uint8_t signature[IMAGE_SIGNATURE_BYTES]; /* ECDSA P-256 over SHA-256: r then s, big-endian. */
    uint8_t reserved[172];
};

_Static_assert(sizeof(struct image_header) == IMAGE_HEADER_BYTES, "the vector table follows the header");

/* False unless `image` starts with a header of this format whose length is within `available`. */
bool image_read_header(struct image_header *header, const uint8_t *image, size_t available);
void image_write_header(uint8_t *image, const struct image_header *header);

/* What the header's `crc` should be, for an image whose header has been read. */
uint32_t image_crc(const uint8_t *image, uint32_t length);
