/* Every enrolled tag, in memory and in step with the database. It owns the tags. */
#pragma once

#include "server/base/map.h"
#include "server/delivery/tag.h"

struct tag_table {
    struct map tags;
    struct tag **sorted; /* NULL once a tag has come or gone. */
    int64_t revision;
    bool is_behind; /* The last look at the database failed. */
};

bool tag_table_load(struct delivery *delivery, struct error *error);

/* Takes in what has been committed since the last call. */
void tag_table_follow(struct delivery *delivery);

struct tag *tag_table_find(const struct tag_table *tag_table, uint64_t id);

/* All `tags.count` of them by id; valid until one comes or goes. */
struct tag *const *tag_table_sorted(struct tag_table *tag_table);

/* A tag that a plan is being made for is only marked deleted, and studio.c frees it. */
void tag_table_remove(struct delivery *delivery, struct tag *tag);
void tag_table_free_tag(struct tag *tag);

void tag_table_free(struct tag_table *tag_table);
