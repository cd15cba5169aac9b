/* The chip's AES block and its random number generator, in the form of struct tag_board's members.
 * Neither uses its context. */
#pragma once

#include <stddef.h>
#include <stdint.h>

void crypto_encrypt(void *context, const uint8_t key[16], const uint8_t in[16], uint8_t out[16]);

/* Takes about 0.12 ms a byte, during which the CPU sleeps. */
void crypto_random(void *context, uint8_t *bytes, size_t length);
