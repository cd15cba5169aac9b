/* Reading and writing whole files. These block, so they belong to start-up, commands and worker threads.
 * They keep no pointer to their arguments. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/error.h"

#include <sys/types.h>

/* Appends the file to `out`, refusing one larger than `max_size`. "-" is standard input. The caller
 * frees `out` either way. */
bool file_read(const char *path, size_t max_size, struct buffer *out, struct error *error);

/* Replaces the file durably: after a power cut it holds either the old bytes or all the new ones. */
bool file_write(const char *path, const void *data, size_t size, mode_t mode, struct error *error);

/* Renames a file so that the move survives a power cut: flushes `from`, renames it and flushes the folder. */
bool file_move_durably(const char *from, const char *to, struct error *error);

/* Writes all of `data`, or returns false with errno set. */
bool file_write_all(int descriptor, const void *data, size_t size);

/* Like mkdir -p. Only the last folder gets `mode`. */
bool file_make_folder(const char *path, mode_t mode, struct error *error);

/* When root runs a command, this gives a file that it made to the owner of `folder`, so that the gateway's
 * own user can use it. Does nothing for other users, and only logs a failure. */
void file_give_to_folder_owner(const char *folder, const char *path);
