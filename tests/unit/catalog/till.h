/* A real database in a temporary folder, and a clock that the test sets. JSON is written with ' for ". */
#pragma once

#include "server/base/instant.h"
#include "server/catalog/label.h"
#include "server/catalog/write.h"
#include "tests/unit/support/test.h"

struct till {
    uv_loop_t loop;
    struct storage *storage;
    char folder[64];
    int64_t now; /* Starts at 2026-03-02T09:00:00Z. */
    enum price_setter setter;
    struct error error; /* Of the last call that returned false. */
    struct catalog_label label;
};

int till_open(void **state);
int till_close(void **state);
#define till_test(name) cmocka_unit_test_setup_teardown(name, till_open, till_close)

json_t *json_of(const char *text);
int64_t instant_of(const char *text);

/* Asserts that `actual` has the members of `expected`, and releases it. */
void assert_members(json_t *actual, const char *expected);

/* Runs `job` within one write at the till's time. */
typedef bool (*till_job)(struct catalog_write *write, void *context, struct error *error);
bool till_write(struct till *till, till_job job, void *context);

void till_set(struct till *till, const char *settings);
bool till_try(struct till *till, enum change_kind kind, const char *sku, const char *body);
void till_put(struct till *till, const char *sku, const char *body);
void till_patch(struct till *till, const char *sku, const char *body);
void till_prices(struct till *till, const char *entries);

/* Moves the clock, and lets the schedule catch up. */
void till_wait(struct till *till, int64_t milliseconds);

/* New references. */
json_t *till_product(struct till *till, const char *sku);
json_t *till_history(struct till *till, const char *sku);

/* Lasts until the next call. */
const struct label_content *till_label(struct till *till, const char *sku, int64_t at);

#define assert_product(till, sku, expected) assert_members(till_product(till, sku), expected)
void assert_refused(struct till *till, enum change_kind kind, const char *sku, const char *body,
                    const char *message);
