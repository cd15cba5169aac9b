/* A byte array that grows. Start from {0}; the owner calls buffer_free() or buffer_take(). Adding may move
 * `data`. Use a buffer from one thread at a time. */
#pragma once

#include "server/base/alloc.h"

struct buffer {
    char *data; /* NULL until something is added; after that a NUL always follows the last byte. */
    size_t size;
    size_t capacity;
};

void buffer_add(struct buffer *buffer, const void *data, size_t size);
void buffer_add_byte(struct buffer *buffer, char byte);
void buffer_add_text(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2);

/* Adds `size` bytes for the caller to fill, and returns where they start. */
NEVER_NULL char *buffer_extend(struct buffer *buffer, size_t size);

/* Keeps only the first `size` bytes, and the memory. */
void buffer_truncate(struct buffer *buffer, size_t size);

/* Drops the first `size` bytes. */
void buffer_consume(struct buffer *buffer, size_t size);

/* Hands the NUL-terminated bytes to the caller, who frees them, and leaves the buffer empty. */
NEVER_NULL char *buffer_take(struct buffer *buffer);

void buffer_free(struct buffer *buffer);
