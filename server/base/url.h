/* Percent-encoding of path segments and query values. Safe on any thread. */
#pragma once

#include "server/base/buffer.h"

#include <stdbool.h>

/* Appends `text`, with every byte escaped except RFC 3986's unreserved characters. */
void url_encode(struct buffer *out, const char *text);

/* Returns new text for the caller to free; NULL for a broken escape, a NUL or invalid UTF-8. */
char *url_decode(const char *text, size_t size, bool plus_is_space);
