/* The lists that come through the watched folder, for jobs. Texts are only borrowed. The JSON returned is the
 * caller's, in the API's form. */
#pragma once

#include "server/storage/storage.h"

enum list_trouble {
    LIST_GOOD,
    LIST_REFUSED,
    LIST_SKIPPED,
};

/* What a file made of its list. */
struct list_file {
    const char *name;
    int64_t at;
    int64_t import;
    enum list_trouble trouble;
    const char *cause; /* NULL for LIST_GOOD. */
};

struct folder_list {
    int64_t id;
    struct list_file last;
    int64_t trouble_since;
    int64_t expected_by; /* 0 while it has no usual time. */
};

/* 0 when there is none. */
int64_t storage_folder_list_id(struct db *db, const char *key);

/* The same, but only for a list that had this key for just one file, which came before `before`. */
int64_t storage_folder_list_used_once(struct db *db, const char *key, int64_t before);

/* Notes a file of list `id`, or of a new list for 0, and returns the id. If there are then too many lists, it
 * deletes the one that matters least. */
int64_t storage_add_list_file(struct db *db, int64_t id, const char *key, const struct list_file *file);

/* Does nothing when there is no such list. */
void storage_clear_list_trouble(struct db *db, const char *key);

/* When the list's files came between the two instants, in order and at least a quarter of an hour apart. A
 * new array, which the caller frees. */
int64_t *storage_list_arrivals(struct db *db, int64_t id, int64_t from, int64_t to, size_t *count);

void storage_set_list_expected(struct db *db, int64_t id, int64_t expected_by);

/* Those whose last file was not good, or whose next one was expected before `expected_before`. */
void storage_troubled_lists(struct db *db, int64_t expected_before,
                            void (*visit)(void *context, const struct folder_list *list), void *context);

json_t *storage_folder_lists(struct db *db, int64_t after, const char *q, int limit, int64_t *total);

/* Returns its last file's name, which the caller frees, or NULL when there is no such list. */
char *storage_delete_folder_list(struct db *db, int64_t id);
