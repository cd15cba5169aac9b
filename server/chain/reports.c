#include "server/chain/reports.h"

#include "server/base/fields.h"
#include "server/base/instant.h"
#include "server/chain/subjects.h"

#include <string.h>

#define SILENT_AFTER_MS (2 * REPORT_EVERY_MS + REPORT_EVERY_MS / 2) /* The half allows for a late report. */

/* A store can write its own subject only, so its id is taken from there and not from the report. */
static void collect_report(void *reports, natsMsg *message)
{
    const char *store = natsMsg_GetSubject(message) + strlen(STATUS_PREFIX);
    if (!subjects_check_store(store, NULL))
        return;
    json_t *report = json_loadb(natsMsg_GetData(message), (size_t)natsMsg_GetDataLength(message), 0, NULL);
    if (!json_is_object(report)) { /* The store is still listed, and never as done. */
        json_decref(report);
        report = json_object();
    }
    json_object_set_new(report, "store", json_string(store));
    json_object_set_new(report, "heard_at", instant_json(natsMsg_GetTime(message) / 1000000));
    json_object_set_new(reports, store, report);
}

static json_int_t number_in(const json_t *report, const char *name)
{
    return json_integer_value(json_object_get(report, name));
}

static int64_t instant_in(const json_t *report, const char *name)
{
    const char *text = json_string_value(json_object_get(report, name));
    int64_t instant;
    return text && instant_parse(text, &instant) ? instant : 0;
}

/* Those name no stream, no timestamp and no open refusals. */
static bool is_of_release_1(const json_t *report)
{
    return !json_object_get(report, "stream");
}

/* The stream as one store should have read it. A sequence of 0 stands for no message. */
struct stream_end {
    const jsStreamInfo *stream;
    struct {
        json_int_t sequence;
        int64_t stored_at;
    } chain, own;
};

static bool is_of_earlier_stream(const json_t *report, const jsStreamInfo *stream)
{
    if (is_of_release_1(report))
        return instant_in(report, "heard_at") < stream->Created / 1000000;
    const char *named = json_string_value(json_object_get(report, "stream"));
    return !named || strcmp(named, stream->Config->Description ? stream->Config->Description : "") != 0;
}

/* A message that was removed on purpose, by a limit or a purge, is before the stream's first. */
static bool is_past(const struct stream_end *end, json_int_t position, json_int_t last)
{
    return position > last && (uint64_t)position >= end->stream->State.FirstSeq;
}

static bool is_ahead(const json_t *report, const struct stream_end *end)
{
    bool own_is_last = end->own.sequence > end->chain.sequence;
    json_int_t last = own_is_last ? end->own.sequence : end->chain.sequence;
    int64_t stored_at = own_is_last ? end->own.stored_at : end->chain.stored_at;
    bool has_last_number = last > 0 && number_in(report, "sequence") == last;
    if (is_of_release_1(report))
        return is_past(end, number_in(report, "chain_sequence"), end->chain.sequence) ||
               is_past(end, number_in(report, "store_sequence"), end->own.sequence) ||
               (has_last_number && instant_in(report, "heard_at") < stored_at);
    return is_past(end, number_in(report, "sequence"), last) ||
           (has_last_number && instant_in(report, "last_message_at") != stored_at);
}

static void compare_with_stream(json_t *report, const struct stream_end *end)
{
    bool is_earlier = is_of_earlier_stream(report, end->stream);
    json_object_set_new(report, "earlier_stream", json_boolean(is_earlier));
    json_object_set_new(report, "ahead", json_boolean(!is_earlier && is_ahead(report, end)));
    json_object_set_new(report, "behind",
                        json_boolean(number_in(report, "chain_sequence") < end->chain.sequence ||
                                     number_in(report, "store_sequence") < end->own.sequence));
}

/* The last message for one store alone, or with NULL for the whole chain. */
static bool read_last(const struct broker *broker, const char *store, json_int_t *sequence,
                      int64_t *stored_at, struct error *error)
{
    char *subject = subjects_make(store, ">");
    natsMsg *message = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetLastMsg(&message, broker->jetstream, PRICES_STREAM, subject, NULL, &code);
    *sequence = status == NATS_OK ? (json_int_t)natsMsg_GetSequence(message) : 0;
    *stored_at = status == NATS_OK ? natsMsg_GetTime(message) / 1000000 : 0;
    natsMsg_Destroy(message);
    free(subject);
    return code == JSNoMessageFoundErr || broker_check_stream(broker, PRICES_STREAM, status, code, error);
}

/* A restore or a power cut can lose a store's last reports together with the messages that they told of. It
 * also ends the store's connection, and a store makes its consumers anew at the next. */
static bool check_connection(const struct broker *broker, const char *store, json_t *report,
                             struct error *error)
{
    if (is_of_release_1(report)) /* It would not notice the loss at its next connection either. */
        return true;
    char *name = subjects_consumer(store, false);
    jsConsumerInfo *consumer = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetConsumerInfo(&consumer, broker->jetstream, PRICES_STREAM, name, NULL, &code);
    if (status != NATS_OK || !consumer->PushBound ||
        consumer->Created / 1000000 > instant_in(report, "heard_at"))
        json_object_set_new(report, "connected", json_false());
    jsConsumerInfo_Destroy(consumer);
    free(name);
    return code != 0 || broker_check(broker, status, "ask after a store's consumer", error);
}

/* The stream is read after the reports, so that a store which is merely quick never seems ahead of it. */
static bool read_reports(const struct broker *broker, void *reports, struct error *error)
{
    json_object_clear(reports);
    if (!broker_visit_latest(broker, STATUS_STREAM, collect_report, reports, error))
        return false;
    jsStreamInfo *stream = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetStreamInfo(&stream, broker->jetstream, PRICES_STREAM, NULL, &code);
    struct stream_end end = {.stream = stream};
    bool read = broker_check_stream(broker, PRICES_STREAM, status, code, error) &&
                read_last(broker, NULL, &end.chain.sequence, &end.chain.stored_at, error);
    const char *store;
    json_t *report;
    json_object_foreach (reports, store, report) {
        read = read && read_last(broker, store, &end.own.sequence, &end.own.stored_at, error) &&
               check_connection(broker, store, report, error);
        if (read)
            compare_with_stream(report, &end);
    }
    jsStreamInfo_Destroy(stream);
    return read;
}

/* The number of the last refused message that still counts, or 0. A store of release 1 cannot tell which do,
 * so its last refusal counts until it has applied another message of the same scope. */
static json_int_t last_refused(const json_t *report)
{
    if (!is_of_release_1(report))
        return number_in(report, "last_refused");
    json_int_t last = number_in(json_array_get(json_object_get(report, "problems"), 0), "sequence");
    return last == number_in(report, "chain_sequence") || last == number_in(report, "store_sequence") ? last
                                                                                                      : 0;
}

static bool has_waiting_labels(const json_t *report)
{
    const json_t *labels = json_object_get(report, "labels");
    for (const char *const *state = FIELD_NAMES("pending", "held", "offline", "fault"); *state; state++)
        if (number_in(labels, *state) > 0)
            return true;
    return !json_is_object(labels);
}

static bool has_wrong_clock(const json_t *report)
{
    int64_t clock = instant_in(report, "clock");
    return clock != 0 && llabs(clock - instant_in(report, "heard_at")) > CLOCK_TOLERANCE;
}

enum store_standing reports_standing(const json_t *report, int64_t accepted, int64_t now)
{
    if (json_is_true(json_object_get(report, "earlier_stream")))
        return STORE_OF_EARLIER_STREAM;
    if (json_is_true(json_object_get(report, "ahead")))
        return STORE_AHEAD;
    if (now - instant_in(report, "heard_at") > SILENT_AFTER_MS)
        return STORE_SILENT;
    if (json_is_true(json_object_get(report, "behind")))
        return STORE_BEHIND;
    if (has_wrong_clock(report))
        return STORE_WRONG_CLOCK;
    if (last_refused(report) > accepted)
        return STORE_REFUSING;
    if (json_is_false(json_object_get(report, "connected")))
        return STORE_NOT_CONNECTED;
    return has_waiting_labels(report) ? STORE_LABELS_WAITING : STORE_DONE;
}

static int compare_ids(const void *a, const void *b)
{
    return strverscmp(*(const char *const *)a, *(const char *const *)b);
}

json_t *reports_read(struct head_office *office, struct error *error)
{
    json_t *reports = json_object();
    json_t *stores = NULL;
    if (head_office_run(office, read_reports, reports, error)) {
        const char **ids = xcalloc(json_object_size(reports) + 1, sizeof *ids);
        size_t count = 0;
        for (void *entry = json_object_iter(reports); entry; entry = json_object_iter_next(reports, entry))
            ids[count++] = json_object_iter_key(entry);
        qsort(ids, count, sizeof *ids, compare_ids);
        stores = json_array();
        for (size_t i = 0; i < count; i++)
            json_array_append(stores, json_object_get(reports, ids[i]));
        free(ids);
    }
    json_decref(reports);
    return stores;
}

static bool forget(const struct broker *broker, void *store, struct error *error)
{
    for (int own = 0; own < 2; own++) {
        char *consumer = subjects_consumer(store, own);
        js_DeleteConsumer(broker->jetstream, PRICES_STREAM, consumer, NULL, NULL);
        free(consumer);
    }
    char *subject = xasprintf(STATUS_PREFIX "%s", (const char *)store);
    jsOptions options;
    jsOptions_Init(&options);
    options.Stream.Purge.Subject = subject;
    natsStatus status = js_PurgeStream(broker->jetstream, STATUS_STREAM, &options, NULL);
    free(subject);
    return broker_check(broker, status, "drop the store's report", error);
}

bool reports_forget(struct head_office *office, const char *store, struct error *error)
{
    return head_office_run(office, forget, (void *)store, error);
}
