#include "server/chain/head_office.h"

#include "server/base/clock.h"
#include "server/base/hex.h"
#include "server/base/instant.h"
#include "server/chain/subjects.h"
#include "server/crypto/crypto.h"

#include <string.h>

/* Long enough for a cluster to elect new leaders. */
#define KEEP_TRYING_MS 60000
#define RETRY_PAUSE_MS 500

bool head_office_run(struct head_office *office, broker_step step, void *context, struct error *error)
{
    if (!office->broker.jetstream && !broker_open(&office->broker, office->flags, NULL, error))
        return false;
    for (int64_t until = clock_steady() + KEEP_TRYING_MS;;) {
        if (office->broker.jetstream && step(&office->broker, context, error))
            return true;
        if (error->kind != ERROR_UNAVAILABLE || clock_steady() > until)
            return false;
        nats_Sleep(RETRY_PAUSE_MS);
        broker_close(&office->broker);
        broker_open(&office->broker, office->flags, NULL, error);
    }
}

void head_office_random_id(char digits[RANDOM_ID_SIZE])
{
    uint8_t random[12];
    crypto_random(random, sizeof random);
    hex_encode(digits, random, sizeof random);
}

static bool add_stream(const struct broker *broker, jsStreamConfig *config, int64_t *replicas,
                       struct error *error)
{
    jsStreamInfo *stream = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetStreamInfo(&stream, broker->jetstream, config->Name, NULL, &code);
    if (code == JSStreamNotFoundErr) {
        config->Replicas = *replicas ? *replicas : 3;
        status = js_AddStream(&stream, broker->jetstream, config, NULL, &code);
        if (code == JSStreamReplicasNotSupportedErr && *replicas == 0) {
            config->Replicas = 1;
            status = js_AddStream(&stream, broker->jetstream, config, NULL, &code);
        }
    }
    if (status == NATS_OK)
        *replicas = stream->Config->Replicas;
    jsStreamInfo_Destroy(stream);
    bool added = broker_check(broker, status, "make the streams", error);
    if (code == JSStreamReplicasNotSupportedErr || code == JSStreamSubjectOverlapErr)
        error->kind = ERROR_INVALID;
    return added;
}

static bool add_streams(const struct broker *broker, void *replicas, struct error *error)
{
    jsStreamConfig status;
    jsStreamConfig_Init(&status);
    status.Name = STATUS_STREAM;
    status.Subjects = (const char *[]){STATUS_PREFIX "*"};
    status.SubjectsLen = 1;
    status.MaxMsgsPerSubject = 1;
    status.MaxMsgSize = 16384; /* Ample for a report, and bounds what one store can write. */

    char description[64] = "Inkrail prices ";
    head_office_random_id(description + strlen(description));
    jsStreamConfig prices;
    jsStreamConfig_Init(&prices);
    prices.Name = PRICES_STREAM;
    prices.Description = description;
    prices.Subjects = (const char *[]){CHAIN_PREFIX ">", STORE_PREFIX "*.>"};
    prices.SubjectsLen = 2;
    return add_stream(broker, &status, replicas, error) && add_stream(broker, &prices, replicas, error);
}

bool head_office_init(struct head_office *office, int64_t *replicas, struct error *error)
{
    return head_office_run(office, add_streams, replicas, error);
}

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

static bool is_behind(const json_t *report, const char *name, uint64_t last)
{
    return json_integer_value(json_object_get(report, name)) < (json_int_t)last;
}

static bool read_reports(const struct broker *broker, void *reports, struct error *error)
{
    uint64_t chain_last;
    if (!broker_last_sequence(broker, PRICES_STREAM, CHAIN_PREFIX ">", &chain_last, error) ||
        !broker_visit_latest(broker, STATUS_STREAM, collect_report, reports, error))
        return false;
    const char *store;
    json_t *report;
    json_object_foreach (reports, store, report) {
        uint64_t own_last;
        char *subject = subjects_make(store, ">");
        bool read = broker_last_sequence(broker, PRICES_STREAM, subject, &own_last, error);
        free(subject);
        if (!read)
            return false;
        json_object_set_new(report, "behind",
                            json_boolean(is_behind(report, "chain_sequence", chain_last) ||
                                         is_behind(report, "store_sequence", own_last)));
    }
    return true;
}

static int compare_ids(const void *a, const void *b)
{
    return strverscmp(*(const char *const *)a, *(const char *const *)b);
}

json_t *head_office_stores(struct head_office *office, struct error *error)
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

bool head_office_forget(struct head_office *office, const char *store, struct error *error)
{
    return head_office_run(office, forget, (void *)store, error);
}
