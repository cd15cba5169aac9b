#include "server/chain/reports.h"

#include "server/base/instant.h"
#include "server/chain/subjects.h"

#include <string.h>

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
