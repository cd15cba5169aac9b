/* A catalog for tests: a real database in a temporary folder, and a clock that the test sets. JSON is written
 * with ' for ". */
#pragma once

#include "server/base/instant.h"
#include "server/catalog/label.h"
#include "server/catalog/write.h"
#include "tests/unit/support/test.h"

struct fixture {
    uv_loop_t loop;
    struct storage *storage;
    char folder[64];
    int64_t now; /* Starts at 2026-03-02T09:00:00Z. */
    enum price_scope scope;
    int64_t stated_at;  /* Of the writes; 0 for the present. */
    struct error error; /* Of the last call that returned false. */
    struct catalog_label label;
};

int fixture_open(void **state);
int fixture_close(void **state);
#define fixture_test(name) cmocka_unit_test_setup_teardown(name, fixture_open, fixture_close)

json_t *json_of(const char *text);
int64_t instant_of(const char *text);

/* Asserts that `actual` has the members of `expected`, and releases it. */
void assert_members(json_t *actual, const char *expected);

/* Runs `job` within one write, at the fixture's time. */
typedef bool (*fixture_job)(struct catalog_write *write, void *context, struct error *error);
bool fixture_write(struct fixture *fixture, fixture_job job, void *context);

void fixture_set_settings(struct fixture *fixture, const char *settings);
/* False, with `error` set, if the change is refused. The next three fail the test then. */
bool fixture_try(struct fixture *fixture, enum change_kind kind, const char *sku, const char *body);
void fixture_put(struct fixture *fixture, const char *sku, const char *body);
void fixture_patch(struct fixture *fixture, const char *sku, const char *body);
void fixture_post_prices(struct fixture *fixture, const char *entries);

/* Moves the clock, and lets the schedule catch up. */
void fixture_advance_clock(struct fixture *fixture, int64_t milliseconds);

/* New references. */
json_t *fixture_product(struct fixture *fixture, const char *sku);
json_t *fixture_history(struct fixture *fixture, const char *sku);

/* Lasts until the next call. */
const struct label_content *fixture_label(struct fixture *fixture, const char *sku, int64_t at);

#define assert_product(fixture, sku, expected) assert_members(fixture_product(fixture, sku), expected)
void assert_refused(struct fixture *fixture, enum change_kind kind, const char *sku, const char *body,
                    const char *message);
