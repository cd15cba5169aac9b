/* `inkrail chain`: the head office's side of a chain. It talks to the broker, not to a gateway. */
#include "server/base/clock.h"
#include "server/base/fields.h"
#include "server/base/instant.h"
#include "server/chain/head_office.h"
#include "server/chain/subjects.h"
#include "server/cli/chain_publish.h"
#include "server/cli/command.h"
#include "server/cli/table.h"

#include <inttypes.h>
#include <string.h>

#define ALL_SHOWN "on the shelves"

enum {
    MAX_REPLICAS = 5,              /* JetStream's limit. */
    MAX_TIMEOUT_S = 7 * 24 * 3600, /* A week; anything longer is a typing mistake. */
};

static bool init(struct head_office *office, struct error *error)
{
    int64_t replicas = 0;
    if (!flags_int(office->flags, "replicas", 1, MAX_REPLICAS, &replicas, error) ||
        !head_office_init(office, &replicas, error))
        return false;
    printf("The streams " PRICES_STREAM " and " STATUS_STREAM " are ready, on %" PRId64 " server%s.\n",
           replicas, replicas == 1 ? "" : "s");
    return true;
}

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

static bool status(struct head_office *office, struct error *error)
{
    int64_t timeout = 0;
    if (!flags_int(office->flags, "timeout", 1, MAX_TIMEOUT_S, &timeout, error))
        return false;
    bool wait = flags_switch(office->flags, "wait");
    for (int64_t until = clock_steady() + timeout * SECOND_MS;; nats_Sleep(SECOND_MS)) {
        json_t *reports = head_office_stores(office, error);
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

static bool forget(struct head_office *office, struct error *error)
{
    const char *store = flags_text(office->flags, "store");
    return store ? head_office_forget(office, store, error)
                 : FAIL(error, ERROR_USAGE, "forget: needs --store");
}

static bool run(const struct flags *flags, struct error *error)
{
    static const struct {
        const char *name;
        bool takes_file;
        bool (*run)(struct head_office *office, struct error *error);
    } actions[] = {{"init", false, init},
                   {"publish", true, chain_publish},
                   {"status", false, status},
                   {"forget", false, forget}};

    if (!flags_text(flags, "nats"))
        return FAIL(error, ERROR_USAGE, "--nats URL is required");
    if (flags_text(flags, "store") && !subjects_check_store(flags_text(flags, "store"), error))
        return false;
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        if (strcmp(flags_argument(flags, 0), actions[i].name) != 0 ||
            actions[i].takes_file == !flags_argument(flags, 1))
            continue;
        struct head_office office = {.flags = flags};
        bool good = actions[i].run(&office, error);
        broker_close(&office.broker);
        return good;
    }
    return FAIL(error, ERROR_USAGE, "expected init, publish FILE, status or forget");
}

const struct command chain_command = {
    .name = "chain",
    .summary = "Publish prices to a chain of stores, and see which show them",
    .arguments = "init | publish FILE | status | forget",
    .help = "  init          Make the streams\n"
            "  publish FILE  Send what has changed in a price file, to every store or to --store\n"
            "  status        List the stores, and whether the prices are on their shelves\n"
            "  forget        Take --store, which has closed, off that list",
    .min_arguments = 1,
    .max_arguments = 2,
    .flags =
        (const struct flag[]){
            BROKER_FLAGS,
            {"store", "ID", .help = "One store, not the whole chain"},
            {"replicas", "N", .help = "init: copies of the streams; by default 3 in a cluster"},
            {"wait", .help = "status: wait until every store shows its prices"},
            {"timeout", "SECONDS", "status: how long to wait", .fallback = "600"},
            {"json", .help = "status: print the stores' whole reports"},
            CHAIN_PUBLISH_FLAGS,
            {0},
        },
    .run = run,
};
