/* AES and random bytes for the tests of sealed messages. */
#pragma once

#include "proto/air/ccm.h"

/* The AES block, from mbedTLS. */
extern const struct aes_block test_aes;

void fill_randomly(uint64_t *seed, uint8_t *bytes, size_t length);
