/* The options of an import, named as the query parameters of POST /imports (docs/importing.md). Safe on any
 * thread. */
#pragma once

#include "server/catalog/settings.h"
#include "server/import/values/amount.h"
#include "server/import/values/date.h"
#include "server/import/vocabulary/vocabulary.h"

/* The texts and JSON are borrowed. */
struct import_options {
    /* For each field: a header, "#3" for the third column, "" for none, or NULL to find it. */
    const char *columns[FIELD_COUNT];
    const char *encoding;
    const char *sheet;
    int64_t header_row; /* -1 to find it; 0 when there is none. */
    enum decimal_mark decimal;
    enum date_order date_order;
    bool keep_fields;
    bool says_keep_fields; /* keep_fields was given, so it overrides a remembered one. */
    bool dry_run;
    bool strict;

    struct catalog_settings settings;
    const json_t *remembered; /* Earlier options by the digest of their header row; may be NULL. */
};

/* Reads an object of strings, such as a request's query; NULL gives the defaults. Leaves `settings` and
 * `remembered` as they are. */
bool import_options_read(const json_t *query, struct import_options *options, struct error *error);

/* The options to remember for a header row: those of `query` on top of `earlier`, as a new object. NULL when
 * `query` has none worth remembering. Any column in `query` replaces all the earlier columns. */
json_t *import_options_to_remember(const json_t *query, const json_t *earlier);
