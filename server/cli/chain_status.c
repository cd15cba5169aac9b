#include "server/cli/chain_status.h"

#include "server/base/clock.h"
#include "server/base/fields.h"
#include "server/base/instant.h"
#include "server/chain/reports.h"
#include "server/cli/table.h"

#include <inttypes.h>
#include <string.h>

#define ALL_SHOWN "on the shelves"
#define MAX_TIMEOUT_S (7 * 24 * 3600) /* A week; anything longer is a typing mistake. */

static json_t *row_of(const json_t *report)
{
    const json_t *labels = json_object_get(report, "labels");
    json_t *row =
        json_pack("{s:O, s:O?, s:O?, s:O}", "store", json_object_get(report, "store"), "applied",
                  json_object_get(report, "sequence"), "problems", json_object_get(report, "problem_count"),
                  "heard", json_object_get(report, "heard_at"));
    bool labels_wait = !json_is_object(labels);
    for (const char *const *state = FIELD_NAMES("shown", "pending", "held", "offline", "fault"); *state;
         state++) {
        json_int_t count = json_integer_value(json_object_get(labels, *state));
        json_object_set_new(row, *state, json_integer(count));
        labels_wait |= count > 0 && strcmp(*state, "shown") != 0;
    }
    const char *prices = json_is_true(json_object_get(report, "behind")) ? "not received"
                         : labels_wait                                   ? "labels waiting"
                                                                         : ALL_SHOWN;
    json_object_set_new(row, "prices", json_string(prices));
    return row;
}

/* Removes the reports that --store excludes, and adds a table row for each of the others. Returns how many
 * of those do not show their prices yet. */
static size_t select_stores(const struct flags *flags, json_t *reports, json_t *rows)
{
    const char *only = flags_text(flags, "store");
    size_t waiting = 0;
    for (size_t i = 0; i < json_array_size(reports);) {
        json_t *report = json_array_get(reports, i);
        if (only && strcmp(only, json_string_value(json_object_get(report, "store"))) != 0) {
            json_array_remove(reports, i);
            continue;
        }
        json_t *row = row_of(report);
        bool done = strcmp(json_string_value(json_object_get(row, "prices")), ALL_SHOWN) == 0;
        json_object_set_new(report, "done", json_boolean(done));
        json_array_append_new(rows, row);
        waiting += !done;
        i++;
    }
    return waiting;
}

static void print_stores(const struct flags *flags, const json_t *reports, const json_t *rows)
{
    if (flags_switch(flags, "json")) {
        json_dumpf(reports, stdout, JSON_INDENT(2));
        putchar('\n');
    } else if (json_array_size(rows) == 0) {
        puts("No store has reported.");
    } else {
        table_print(rows, FIELD_NAMES("store", "prices", "applied", "shown", "pending", "held", "offline",
                                      "fault", "problems", "heard"));
    }
}

bool chain_status(struct head_office *office, struct error *error)
{
    int64_t timeout = 0;
    if (!flags_int(office->flags, "timeout", 1, MAX_TIMEOUT_S, &timeout, error))
        return false;
    bool wait = flags_switch(office->flags, "wait");
    for (int64_t until = clock_steady() + timeout * SECOND_MS;; nats_Sleep(SECOND_MS)) {
        json_t *reports = reports_read(office, error);
        if (!reports)
            return false;
        json_t *rows = json_array();
        bool done = select_stores(office->flags, reports, rows) == 0 && json_array_size(rows) > 0;
        bool is_last = !wait || done || clock_steady() >= until;
        if (is_last)
            print_stores(office->flags, reports, rows);
        json_decref(reports);
        json_decref(rows);
        if (is_last)
            return !wait || done ||
                   FAIL(error, ERROR_UNAVAILABLE, "not every store shows its prices after %" PRId64 " s",
                        timeout);
    }
}
