#include "server/import/past/folder_list.h"

#include <string.h>

#include "server/catalog/settings.h"
#include "server/import/past/list_key.h"
#include "server/import/past/usual_time.h"
#include "server/storage/folder_lists.h"
#include "server/storage/passed_files.h"

/* Numbered files that come closer together than this are parts of one export, such as its departments. */
#define EXPORT_TIME (10 * MINUTE_MS)

static json_int_t number_in(const json_t *object, const char *name)
{
    return json_integer_value(json_object_get(object, name));
}

/* New text. */
static char *skipped_rows(const json_t *answer)
{
    const json_t *problems = json_object_get(answer, "problems");
    json_int_t skipped = number_in(answer, "skipped");
    const char *rows = skipped == 1 ? "row was" : "rows were";
    for (size_t i = 0; i < json_array_size(problems); i++) {
        const json_t *problem = json_array_get(problems, i);
        const char *message = json_string_value(json_object_get(problem, "message"));
        if (strcmp(json_string_value(json_object_get(problem, "severity")), "error") != 0)
            continue;
        return number_in(problem, "row") ? xasprintf("%lld %s skipped (row %lld: %s)", skipped, rows,
                                                     number_in(problem, "row"), message)
                                         : xasprintf("%lld %s skipped (%s)", skipped, rows, message);
    }
    return xasprintf("%lld %s skipped", skipped, rows);
}

/* "export-18" goes on from "export-17", unless that name has come again, as a department's does. */
static int64_t find_list(struct db *db, const char *key, int64_t now)
{
    int64_t id = storage_folder_list_id(db, key);
    char *before = id ? NULL : list_key_before(key);
    if (before)
        id = storage_folder_list_used_once(db, before, now - EXPORT_TIME);
    free(before);
    return id;
}

static void expect_next(struct db *db, int64_t id, int64_t now)
{
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    size_t count;
    int64_t *arrivals = storage_list_arrivals(db, id, now - USUAL_TIME_HISTORY, now, &count);
    storage_set_list_expected(db, id, usual_time_next(arrivals, count, settings.time_zone));
    free(arrivals);
}

static void follow_folder(struct db *db, const struct import_origin *origin, const char *key,
                          const json_t *answer)
{
    /* A file that was finished late says nothing of its list, if a newer one has been applied. */
    if (origin->turn && storage_is_overtaken(db, OVERTAKEN_LIST, key, origin->turn))
        return;
    const char *refusal = json_string_value(json_object_get(answer, "error"));
    int64_t older = refusal ? 0 : storage_passed_turn_before(db, origin->turn);
    if (older)
        storage_overtake(db, OVERTAKEN_LIST, key, older);

    char *skipped = number_in(answer, "skipped") ? skipped_rows(answer) : NULL;
    struct list_file file = {origin->name, origin->at, number_in(answer, "id"),
                             refusal   ? LIST_REFUSED
                             : skipped ? LIST_SKIPPED
                                       : LIST_GOOD,
                             refusal ? refusal : skipped};
    expect_next(db, storage_add_list_file(db, find_list(db, key, origin->at), key, &file), origin->at);
    free(skipped);
}

void folder_list_follow(struct db *db, const struct import_origin *origin, const json_t *answer)
{
    if (!origin->name)
        return;
    char *key = list_key(origin->name);
    if (origin->source == IMPORT_FROM_FOLDER)
        follow_folder(db, origin, key, answer);
    else if (!json_object_get(answer, "error") && number_in(answer, "skipped") == 0)
        storage_clear_list_trouble(db, key);
    free(key);
}
