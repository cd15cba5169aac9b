/* Reads the picture format's fields. Each function removes its field from the front of `from`, and returns
 * false if the bytes run out. Results point into the same bytes. */
#pragma once

#include <stdbool.h>

#include "proto/picture/format.h"

bool picture_parse_bytes(struct picture_bytes *from, uint32_t length, struct picture_bytes *part);
bool picture_parse_u32(struct picture_bytes *from, uint32_t *value);

/* Seven bits a byte, the lowest first; the top bit is set in all but the last of at most three. */
bool picture_parse_number(struct picture_bytes *from, uint32_t *value);
