/* A second decoder that follows docs/picture-format.md line by line and shares only the table of start
 * states with the real one. It keeps a byte for each pixel, and trusts its input. */
#pragma once

#include "proto/bitmap.h"
#include "proto/panel.h"

struct reference;

/* Holds nothing yet. Release it with reference_free. */
struct reference *reference_new(const struct panel *panel);
void reference_free(struct reference *reference);

/* Asserts that the diff's base and check are right. */
void reference_apply(struct reference *reference, const uint8_t *diff, size_t length);

bool reference_shows(const struct reference *reference, const struct bitmap *picture);
