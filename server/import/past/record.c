#include "server/import/past/record.h"

#include <string.h>

#include "server/base/utf8.h"
#include "server/import/past/folder_list.h"

enum {
    KEPT_PROBLEMS = 100,
    KEPT_ANSWER_BYTES = 32 << 10,
    KEPT_MEMBER_BYTES = 4 << 10, /* For each of the headers, the columns and the sample, in a long answer. */
    KEPT_NAME_BYTES = 255,
};

json_t *import_refusal(const struct price_list *list, const struct error *error)
{
    json_t *refusal = json_pack("{ss}", "error", error->message);
    json_object_update_new(refusal, price_list_describe(list));
    return refusal;
}

static bool is_error(const json_t *problem)
{
    return strcmp(json_string_value(json_object_get(problem, "severity")), "error") == 0;
}

/* A new array in the same order. Warnings get only the room that errors leave. */
static json_t *first_problems(const json_t *problems, size_t limit)
{
    size_t errors = 0;
    for (size_t i = 0; i < json_array_size(problems) && errors < limit; i++)
        errors += is_error(json_array_get(problems, i));
    size_t room[] = {[false] = limit - errors, [true] = errors};
    json_t *kept = json_array();
    for (size_t i = 0; i < json_array_size(problems) && json_array_size(kept) < limit; i++) {
        json_t *problem = json_array_get(problems, i);
        if (room[is_error(problem)] == 0)
            continue;
        room[is_error(problem)]--;
        json_array_append(kept, problem);
    }
    return kept;
}

static size_t size_of(const json_t *json)
{
    return json_dumpb(json, NULL, 0, JSON_COMPACT);
}

/* A new object. */
static json_t *shortened(json_t *answer)
{
    static const char *const bulky[] = {"sample", "headers", "columns"};
    const json_t *problems = json_object_get(answer, "problems");
    json_t *copy = json_copy(answer);
    json_object_set_new(copy, "problems", first_problems(problems, KEPT_PROBLEMS));
    for (size_t i = 0; i < COUNT_OF(bulky) && size_of(copy) > KEPT_ANSWER_BYTES; i++) {
        const json_t *member = json_object_get(copy, bulky[i]);
        if (size_of(member) > KEPT_MEMBER_BYTES)
            json_object_set_new(copy, bulky[i], json_is_array(member) ? json_array() : json_object());
    }
    for (size_t limit = KEPT_PROBLEMS; limit > 0 && size_of(copy) > KEPT_ANSWER_BYTES;) {
        limit /= 2;
        json_object_set_new(copy, "problems", first_problems(problems, limit));
    }
    return copy;
}

void import_record(struct db *db, const struct import_origin *origin, json_t *answer)
{
    struct import_origin storable = *origin;
    char *name = origin->name ? xstrndup(origin->name, strnlen(origin->name, KEPT_NAME_BYTES)) : NULL;
    if (name)
        utf8_repair(name);
    storable.name = name;
    json_t *kept = shortened(answer);
    json_object_set_new(answer, "id", json_integer(storage_add_import(db, &storable, kept)));
    folder_list_follow(db, &storable, answer);
    storage_emit(db, "imports.changed", json_object());
    json_decref(kept);
    free(name);
}
