/* `inkrail chain`: the head office's side of a chain. It talks to the broker, not to a gateway. */
#include "server/chain/reports.h"
#include "server/chain/subjects.h"
#include "server/cli/chain_publish.h"
#include "server/cli/chain_status.h"
#include "server/cli/command.h"

#include <inttypes.h>
#include <string.h>

#define MAX_REPLICAS 5 /* JetStream's limit. */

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

static bool forget(struct head_office *office, struct error *error)
{
    const char *store = flags_text(office->flags, "store");
    return store ? reports_forget(office, store, error) : FAIL(error, ERROR_USAGE, "forget: needs --store");
}

static bool run(const struct flags *flags, struct error *error)
{
    static const struct {
        const char *name;
        bool takes_file;
        bool ignores_dry_run;
        bool (*run)(struct head_office *office, struct error *error);
    } actions[] = {{"init", false, true, init},
                   {"publish", true, false, chain_publish},
                   {"promote", true, false, chain_promote},
                   {"withdraw", false, false, chain_withdraw},
                   {"status", false, false, chain_status},
                   {"forget", false, true, forget}};

    if (!flags_text(flags, "nats"))
        return FAIL(error, ERROR_USAGE, "--nats URL is required");
    if (flags_text(flags, "store") && !subjects_check_store(flags_text(flags, "store"), error))
        return false;
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        if (strcmp(flags_argument(flags, 0), actions[i].name) != 0 ||
            actions[i].takes_file == !flags_argument(flags, 1))
            continue;
        if (actions[i].ignores_dry_run && flags_switch(flags, "dry-run"))
            return FAIL(error, ERROR_USAGE, "%s: has no --dry-run", actions[i].name);
        if (actions[i].run != chain_status && flags_switch(flags, "wait"))
            fprintf(stderr, "warning: %s does not wait for the shelves; `inkrail chain status --wait` does\n",
                    actions[i].name);
        struct head_office office = {.flags = flags};
        bool good = actions[i].run(&office, error);
        broker_close(&office.broker);
        return good;
    }
    return FAIL(error, ERROR_USAGE, "expected init, publish FILE, promote FILE, withdraw, status or forget");
}

const struct command chain_command = {
    .name = "chain",
    .summary = "Publish prices to a chain of stores, and see which show them",
    .arguments = "init | publish FILE | promote FILE | withdraw | status | forget",
    .help = "  init          Make the streams\n"
            "  publish FILE  Send what has changed in a price file, to every store or to --store\n"
            "  promote FILE  Make, move or replace --promotion, as a JSON file describes it\n"
            "  withdraw      Withdraw --promotion\n"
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
            {"accept-refusals", "NUMBER",
             .help = "status: do not count refusals of the messages up to this one"},
            {"json", .help = "status: print the stores' whole reports"},
            CHAIN_PUBLISH_FLAGS,
            {0},
        },
    .run = run,
};
