#include "server/cli/chain_status.h"

#include "server/base/buffer.h"
#include "server/base/clock.h"
#include "server/base/fields.h"
#include "server/base/instant.h"
#include "server/chain/reports.h"
#include "server/cli/table.h"

#include <inttypes.h>
#include <string.h>

#define MAX_TIMEOUT_S (7 * DAY_MS / SECOND_MS) /* Anything longer is a typing mistake. */
#define STORES_NAMED 8                         /* In the error. The table has them all. */

static const char *const standing_words[] = {
    [STORE_OF_EARLIER_STREAM] = "earlier stream",
    [STORE_AHEAD] = "ahead",
    [STORE_SILENT] = "silent",
    [STORE_BEHIND] = "not received",
    [STORE_WRONG_CLOCK] = "wrong clock",
    [STORE_REFUSING] = "refused",
    [STORE_NOT_CONNECTED] = "not connected",
    [STORE_LABELS_WAITING] = "labels waiting",
    [STORE_DONE] = "on the shelves",
};

struct tally {
    size_t not_done;
    size_t refusing;
    struct buffer names; /* Of the first stores that are not done, each with its word. */
};

static void count_store(struct tally *tally, const char *store, enum store_standing standing)
{
    if (standing == STORE_DONE)
        return;
    tally->refusing += standing == STORE_REFUSING;
    if (++tally->not_done <= STORES_NAMED)
        buffer_printf(&tally->names, "%s%s (%s)", tally->not_done > 1 ? ", " : "", store,
                      standing_words[standing]);
}

/* Removes the reports of other stores than `only`, which may be NULL, and adds "prices" and "done" to the
 * rest. The caller frees the tally's names. */
static struct tally judge_stores(json_t *reports, const char *only, int64_t accepted)
{
    struct tally tally = {0};
    for (size_t i = 0; i < json_array_size(reports);) {
        json_t *report = json_array_get(reports, i);
        const char *store = json_string_value(json_object_get(report, "store"));
        if (only && strcmp(only, store) != 0) {
            json_array_remove(reports, i);
            continue;
        }
        enum store_standing standing = reports_standing(report, accepted, clock_now());
        json_object_set_new(report, "prices", json_string(standing_words[standing]));
        json_object_set_new(report, "done", json_boolean(standing == STORE_DONE));
        count_store(&tally, store, standing);
        i++;
    }
    return tally;
}

static json_t *row_of(json_t *report)
{
    json_t *row = json_copy(report);
    json_object_update_new(row,
                           json_pack("{s:O?, s:O?, s:O?}", "applied", json_object_get(report, "sequence"),
                                     "problems", json_object_get(report, "problem_count"), "heard",
                                     json_object_get(report, "heard_at")));
    const json_t *labels = json_object_get(report, "labels");
    for (const char *const *state = FIELD_NAMES("shown", "pending", "held", "offline", "fault"); *state;
         state++)
        json_object_set_new(row, *state, json_integer(json_integer_value(json_object_get(labels, *state))));
    return row;
}

static void print_stores(const struct flags *flags, const json_t *reports)
{
    if (flags_switch(flags, "json")) {
        json_dumpf(reports, stdout, JSON_INDENT(2));
        putchar('\n');
    } else if (json_array_size(reports) == 0) {
        puts("No store has reported.");
    } else {
        json_t *rows = json_array();
        for (size_t i = 0; i < json_array_size(reports); i++)
            json_array_append_new(rows, row_of(json_array_get(reports, i)));
        table_print(rows, FIELD_NAMES("store", "prices", "applied", "shown", "pending", "held", "offline",
                                      "fault", "problems", "heard", "overridden", "lost"));
        json_decref(rows);
    }
}

static void explain(struct tally *tally, const char *only, int64_t timeout, struct error *error)
{
    if (tally->not_done == 0)
        buffer_printf(&tally->names, "%s has %sreported", only ? only : "none", only ? "not " : "");
    if (tally->not_done > STORES_NAMED)
        buffer_printf(&tally->names, " and %zu more", tally->not_done - STORES_NAMED);
    if (tally->refusing > 0 && tally->refusing == tally->not_done)
        error_set(error, ERROR_INVALID, "not every store shows its prices: %s; --json gives the causes",
                  tally->names.data);
    else
        error_set(error, ERROR_UNAVAILABLE, "not every store shows its prices after %" PRId64 " s: %s",
                  timeout, tally->names.data);
}

bool chain_status(struct head_office *office, struct error *error)
{
    int64_t timeout = 0;
    int64_t accepted = 0;
    if (!flags_int(office->flags, "timeout", 1, MAX_TIMEOUT_S, &timeout, error) ||
        !flags_int(office->flags, "accept-refusals", 0, INT64_MAX, &accepted, error))
        return false;
    const char *only = flags_text(office->flags, "store");
    bool wait = flags_switch(office->flags, "wait");
    for (int64_t until = clock_steady() + timeout * SECOND_MS;; nats_Sleep(SECOND_MS)) {
        json_t *reports = reports_read(office, error);
        if (!reports)
            return false;
        struct tally tally = judge_stores(reports, only, accepted);
        /* Waiting does not mend a refusal. */
        bool is_settled = json_array_size(reports) > 0 && tally.not_done == tally.refusing;
        bool is_last = !wait || is_settled || clock_steady() >= until;
        bool good = !wait || (is_settled && tally.not_done == 0);
        if (is_last)
            print_stores(office->flags, reports);
        if (is_last && !good)
            explain(&tally, only, timeout, error);
        buffer_free(&tally.names);
        json_decref(reports);
        if (is_last)
            return good;
    }
}
