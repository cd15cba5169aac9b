#include "server/chain/applier.h"

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/catalog/settings.h"
#include "server/chain/message_items.h"
#include "server/chain/subjects.h"
#include "server/storage/chain.h"
#include "server/storage/chain_problems.h"
#include "server/storage/products.h"

#include <inttypes.h>
#include <string.h>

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

static int64_t save_problem(struct db *db, const struct applier *applier, const char *cause)
{
    struct error subject; /* Only to get the subject as valid UTF-8 of a bounded length. */
    error_set(&subject, ERROR_NONE, "%s", applier->message.subject);
    return storage_add_chain_problem(
        db, &(struct chain_problem){applier->stream, applier->message.sequence, subject.message, cause, 0},
        clock_now());
}

/* `cause` is NULL for a message that was applied in full. */
static void save_refusals(struct db *db, const struct applier *applier, int64_t id, const char *cause)
{
    if (!cause && !storage_has_open_refusals(db))
        return;
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    struct message_items items =
        message_items_of(&applier->message, settings.time_zone, cause, applier->import_answer);
    storage_clear_refusals(db, id, items.named);
    if (cause)
        storage_open_refusal(db, save_problem(db, applier, cause), id, items.refused);
    json_decref(items.named);
    json_decref(items.refused);
}

static int64_t save_message(struct db *db, struct applier *applier, const char *actor)
{
    const struct feed_message *message = &applier->message;
    /* Capped at the present, or one timestamp far in the future would date all later messages there. */
    int64_t now = clock_now();
    int64_t reached = storage_catalog_clock(db);
    int64_t present = reached > now ? reached : now;
    applier->saved_stated_at = applier->author.stated_at < present ? applier->author.stated_at : present;
    struct handled_message handled = {.sequence = message->sequence,
                                      .stored_at = message->stored_at,
                                      .stated_at = applier->saved_stated_at};
    return storage_add_chain_message(db, message->feed->name, &handled, actor, now);
}

static bool save_applied(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct applier *applier = context;
    int64_t id = save_message(db, applier, HEAD_OFFICE);
    const char *promotion = subjects_promotion_key(applier->message.topic);
    if (promotion)
        storage_copy_chain_promotion(db, id, promotion, applier->message.for_whole_chain);
    struct error skipped;
    save_refusals(db, applier, id,
                  has_skipped_rows(applier->import_answer, &skipped) ? skipped.message : NULL);
    return true;
}

static bool save_refused(struct db *db, void *context, struct error *error)
{
    (void)error;
    struct applier *applier = context;
    save_refusals(db, applier, save_message(db, applier, NULL), applier->error.message);
    return true;
}

static void finish(struct applier *applier, bool is_handled)
{
    applier->is_handled = is_handled;
    if (is_handled)
        applier->stated_at = applier->saved_stated_at;
    applier->done(applier);
}

static void on_refusal_saved(void *context, const struct error *error)
{
    struct applier *applier = context;
    if (error)
        applier->error = *error;
    finish(applier, !error);
}

static void log_problem(const struct applier *applier)
{
    log_warn("chain message not applied in full", "sequence=%" PRIu64 " subject=%s cause=%s",
             applier->message.sequence, applier->message.subject, applier->error.message);
}

static void refuse(struct applier *applier)
{
    log_problem(applier);
    storage_write(applier->storage, save_refused, on_refusal_saved, applier);
}

static void on_answered(void *context, int status, const json_t *answer)
{
    struct applier *applier = context;
    const char *detail = json_string_value(json_object_get(answer, "detail"));
    applier->import_answer = NULL;
    if (status >= 400)
        error_set(&applier->error, ERROR_INVALID, "%s", detail ? detail : "refused");
    else if (has_skipped_rows(answer, &applier->error))
        log_problem(applier);
    /* A 5xx is this gateway's failure, such as a full disk, so the message is tried again, not skipped. */
    if (status >= 400 && status < 500) {
        refuse(applier);
        return;
    }
    finish(applier, status < 400);
}

void applier_run(struct applier *applier)
{
    const struct feed_message *message = &applier->message;
    struct buffer path = {0};
    const char *method =
        subjects_route(message->topic, message->for_whole_chain, message->currency, message->size > 0, &path);
    /* The later statement wins, so a server's clock that was set back must not change the messages' order. */
    int64_t stated_at = message->stored_at > applier->stated_at ? message->stored_at : applier->stated_at;
    applier->saved_stated_at = applier->stated_at;
    applier->author = (struct author){HEAD_OFFICE, save_applied, applier, stated_at,
                                      .import_answer = &applier->import_answer};
    if (method) {
        applier->host.call(applier->host.context, &applier->author, method, path.data, message->body,
                           message->size, on_answered, applier);
    } else {
        error_set(&applier->error, ERROR_INVALID,
                  "subject: must end in products, prices, promotions.KEY, templates.NAME or assets.NAME");
        refuse(applier);
    }
    buffer_free(&path);
}
