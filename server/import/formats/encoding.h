/* Converts a file's bytes to UTF-8, finding their encoding if need be. Safe on any thread; the caller owns
 * the buffers. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/error.h"

enum {
    ENCODING_NAME_SIZE = 64
};

struct encoding {
    char name[ENCODING_NAME_SIZE];
    char alternative[ENCODING_NAME_SIZE]; /* Another code page that fits as well but gives other letters, or
                                             "". */
};

/* Replaces `file` with its text, without a byte-order mark. Bytes that mean nothing become U+FFFD.
 * `given` names the encoding, or is NULL; `locale` is the store's, and settles ties between code pages. */
bool decode_text(struct buffer *file, const char *given, const char *locale, struct encoding *encoding,
                 struct error *error);

/* Appends the decoded bytes to `out`. False if there is no such encoding. */
bool convert_to_utf8(const char *name, const char *bytes, size_t size, struct buffer *out);
