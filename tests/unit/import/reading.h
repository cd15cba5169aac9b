/* Reads a file without a database, and makes assertions about the result. JSON is written with ' for ". */
#pragma once

#include "server/import/price_list.h"
#include "tests/unit/catalog/fixture.h"

struct reading {
    struct price_list list;
    struct import_options options;
    json_t *query;
    bool succeeded;
    struct error error;
};

int reading_open(void **state);
int reading_close(void **state);
#define reading_test(name) cmocka_unit_test_setup_teardown(name, reading_open, reading_close)

/* `query` may be NULL. Each replaces what was read before. */
void read_bytes(struct reading *reading, const void *bytes, size_t size, const char *query);
void read_text(struct reading *reading, const char *text, const char *query);
void read_file(struct reading *reading, const char *path);

void use_settings(struct reading *reading, const char *settings);

void assert_counts(const struct reading *reading, size_t products, size_t skipped, size_t problems);
void assert_record(const struct reading *reading, const char *sku, const char *expected);
void assert_no_member(const struct reading *reading, const char *sku, const char *name);
void assert_problem(const struct reading *reading, int row, const char *column, const char *words);
void assert_refusal(const struct reading *reading, const char *words);

/* What every fuzz target of a file format does with its input. */
void read_anything(const void *bytes, size_t size);
