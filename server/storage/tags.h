/* Enrolled tags and their settings, for jobs. A record's texts last until the next call of a function here,
 * or the job's end. */
#pragma once

#include "proto/panel.h"
#include "server/crypto/crypto.h"
#include "server/storage/storage.h"

/* What can be changed by PATCH /tags. */
struct tag_settings {
    const char *sku;      /* NULL: unlinked. */
    const char *template; /* NULL: the default. */
    const char *location; /* NULL: none. */
    uint16_t rotation;
    bool storage;
    bool partial_refresh;
    uint16_t battery_mah;
};

/* When a tag last changed. A revision is a value of the database's one counter, which rises with every
 * update. */
struct tag_revisions {
    int64_t any;      /* The latest change of any kind. */
    int64_t content;  /* The latest that may alter the picture. */
    int64_t product;  /* The latest that replaced its product's price. */
    int64_t released; /* The latest that lets a picture be replaced although it is ahead. */
    int64_t redraw;   /* The latest request to redraw. */
    bool forced;      /* That redraw may ignore the glass's temperature range. */
};

/* What a tag's label is about. */
enum tag_subject {
    SUBJECT_NONE,
    SUBJECT_PRODUCT,
    SUBJECT_MISSING_PRODUCT,
    SUBJECT_PICTURE,
    SUBJECT_DELETED, /* The tag is kept only until its glass is white. */
};

struct tag_record {
    uint64_t id;
    const struct panel *panel;
    uint8_t key[AES_KEY_BYTES];
    struct tag_settings settings;
    struct tag_revisions revisions;
    enum tag_subject subject;
    const char *product_name; /* NULL without a product. */
    bool has_picture;
    uint32_t capacity; /* Bytes of flash for a picture; 0 until the tag has reported. */
};

typedef void (*tag_visitor)(void *context, const struct tag_record *tag);

bool storage_tag(struct db *db, uint64_t id, struct tag_record *tag);

/* Only this and storage_tags_changed() give tags of SUBJECT_DELETED. */
bool storage_tag_even_if_deleted(struct db *db, uint64_t id, struct tag_record *tag);

/* Visits up to `limit` tags in the order of their ids, from `first` on. Returns how many. */
size_t storage_tags_from(struct db *db, uint64_t first, size_t limit, tag_visitor visit, void *context);

/* Visits the tags that changed after a revision, in the order of change, and returns the latest one. Their
 * products' names are left empty, which spares reading the products. */
int64_t storage_tags_changed(struct db *db, int64_t after, tag_visitor visit, void *context);

/* Visits the tags linked to `sku`, which may be NULL, and says whether the id or the product's search text of
 * each holds `needle`. */
void storage_find_tags(struct db *db, const char *sku, const char *needle,
                       void (*visit)(void *context, uint64_t id, bool holds_needle, const char *location),
                       void *context);

int64_t storage_tags_using_template(struct db *db, const char *name);

/* The writes below need an update opened in the same job, and make it wait for the tag. */

/* Adds the tag, or gives an enrolled one this panel, key and settings. */
void storage_tag_enrol(struct db *db, int64_t update, const struct tag_record *tag, int64_t now);

/* When a tag is linked to another product, the old product's updates stop waiting for it, and the new
 * product's unfinished updates start to. */
void storage_tag_configure(struct db *db, int64_t update, uint64_t id, const struct tag_settings *settings,
                           int64_t now);

void storage_tag_redraw(struct db *db, int64_t update, uint64_t id, bool forced);

/* Marks the tag as superseded in every update that waits for it, other than `except`. */
void storage_tag_supersede_updates(struct db *db, uint64_t id, int64_t except, int64_t now);

/* Lets delivery replace a picture that is ahead of the database. */
void storage_tag_release(struct db *db, int64_t update, uint64_t id);

/* These need no update. */

/* Whether a picture that the tag holds, or may hold, has a price. */
bool storage_may_show_price(struct db *db, uint64_t id);

/* Takes the tag out of the API. Unless its glass has no price or `at_once` is set, its key stays, for
 * delivery to make the glass white. False when there is no such tag. */
bool storage_tag_delete(struct db *db, uint64_t id, bool at_once, int64_t now);

/* For a tag whose glass is confirmed up to this revision: if it was deleted by then, its key goes too. */
void storage_tag_finish_deleting(struct db *db, uint64_t id, int64_t revision, int64_t now);
