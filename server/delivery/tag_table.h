/* Every enrolled tag, in memory and in step with the database. The table owns the tags. */
#pragma once

#include "server/base/map.h"
#include "server/delivery/tag.h"

struct tag_table {
    struct map tags;        /* By id. */
    struct tag **sorted;    /* NULL once a tag has come or gone. */
    int64_t revision;       /* The database's, when it was last read. */
    int64_t start_revision; /* The database's, when it was loaded. */
    bool is_behind;         /* The last read failed, and must be tried again. */
};

bool tag_table_load(struct delivery *delivery, struct error *error);
void tag_table_free(struct tag_table *table);

/* Reads the tags that commits have touched since the last call, and marks them as due. */
void tag_table_read_changes(struct delivery *delivery);

/* Removes the tag unless the database has it: the commit that deleted it may also have enrolled it again. */
void tag_table_remove_if_deleted(struct delivery *delivery, uint64_t id);

/* NULL when there is no such tag. */
struct tag *tag_table_find(const struct tag_table *table, uint64_t id);

/* All the tags in the order of their ids, and then NULL. Valid until one comes or goes. */
struct tag *const *tag_table_sorted(struct tag_table *table);
