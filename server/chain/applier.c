#include "server/chain/applier.h"

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/chain/subjects.h"
#include "server/storage/chain.h"

#include <inttypes.h>
#include <string.h>

static bool save_position(struct db *db, void *context, struct error *error)
{
    (void)error;
    const struct feed_message *message = &((struct applier *)context)->message;
    storage_set_chain_position(db, message->feed->name, message->sequence);
    return true;
}

static bool save_problem(struct db *db, void *context, struct error *error)
{
    struct applier *applier = context;
    struct error subject; /* Only to get the subject as valid UTF-8 of a bounded length. */
    error_set(&subject, ERROR_NONE, "%s", applier->message.subject);
    storage_add_chain_problem(db, applier->message.sequence, subject.message, applier->error.message,
                              clock_now());
    return save_position(db, context, error);
}

static void on_problem_saved(void *context, const struct error *error)
{
    struct applier *applier = context;
    applier->is_handled = !error;
    if (error)
        applier->error = *error;
    applier->done(applier);
}

static void report_problem(struct applier *applier)
{
    log_warn("chain message not applied in full", "sequence=%" PRIu64 " subject=%s cause=%s",
             applier->message.sequence, applier->message.subject, applier->error.message);
    storage_write(applier->storage, save_problem, on_problem_saved, applier);
}

/* An import succeeds even if it skips rows. True if it did, with the first cause in `error`. */
static bool has_skipped_rows(const json_t *answer, struct error *error)
{
    json_int_t skipped = json_integer_value(json_object_get(answer, "skipped"));
    if (skipped == 0)
        return false;
    size_t index;
    json_t *problem;
    error_set(error, ERROR_INVALID, "%lld skipped", skipped);
    json_array_foreach (json_object_get(answer, "problems"), index, problem) {
        if (strcmp(json_string_value(json_object_get(problem, "severity")), "error") != 0)
            continue;
        error_set(error, ERROR_INVALID, "%lld skipped; row %lld: %s", skipped,
                  json_integer_value(json_object_get(problem, "row")),
                  json_string_value(json_object_get(problem, "message")));
        break;
    }
    return true;
}

static void on_answered(void *context, int status, const json_t *answer)
{
    struct applier *applier = context;
    const char *detail = json_string_value(json_object_get(answer, "detail"));
    if (status >= 400)
        error_set(&applier->error, ERROR_INVALID, "%s", detail ? detail : "refused");
    /* A 5xx is this gateway's failure, such as a full disk, so the message is tried again, not skipped. */
    if (status < 500 && (status >= 400 || has_skipped_rows(answer, &applier->error))) {
        report_problem(applier);
        return;
    }
    applier->is_handled = status < 400;
    applier->done(applier);
}

void applier_run(struct applier *applier)
{
    const struct feed_message *message = &applier->message;
    struct buffer path = {0};
    const char *method =
        subjects_route(message->topic, message->for_whole_chain, message->currency, message->size > 0, &path);
    applier->author = (struct author){"head office", save_position, applier, .stated_at = message->stored_at};
    if (method) {
        applier->host.call(applier->host.context, &applier->author, method, path.data, message->body,
                           message->size, on_answered, applier);
    } else {
        error_set(&applier->error, ERROR_INVALID,
                  "subject: must end in products, prices, promotions.KEY, templates.NAME or assets.NAME");
        report_problem(applier);
    }
    buffer_free(&path);
}
