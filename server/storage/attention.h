/* The items of the work list that have been announced, for jobs. A key lasts only for its call of `visit`. */
#pragma once

#include "server/storage/storage.h"

void storage_attention_items(struct db *db,
                             void (*visit)(void *context, const char *key, int64_t since, bool shows_less),
                             void *context);

void storage_set_attention_item(struct db *db, const char *key, int64_t since, bool shows_less);
void storage_delete_attention_item(struct db *db, const char *key);
