#include "tests/unit/import/reading.h"

#include <string.h>

#include "server/base/file.h"

int reading_open(void **state)
{
    struct reading *reading = *state = xcalloc(1, sizeof *reading);
    catalog_settings_from_json(NULL, &reading->options.settings);
    return 0;
}

int reading_close(void **state)
{
    struct reading *reading = *state;
    price_list_free(&reading->list);
    json_decref(reading->query);
    free(reading);
    return 0;
}

void use_settings(struct reading *reading, const char *settings)
{
    json_t *json = json_of(settings);
    catalog_settings_from_json(json, &reading->options.settings);
    json_decref(json);
}

void read_bytes(struct reading *reading, const void *bytes, size_t size, const char *query)
{
    struct buffer file = {0};
    buffer_add(&file, bytes, size);
    price_list_free(&reading->list);
    json_decref(reading->query);
    reading->query = query ? json_of(query) : NULL;
    reading->succeeded = import_options_read(reading->query, &reading->options, &reading->error) &&
                         price_list_read(&file, &reading->options, &reading->list, &reading->error);
    buffer_free(&file);
}

void read_text(struct reading *reading, const char *text, const char *query)
{
    read_bytes(reading, text, strlen(text), query);
}

void read_file(struct reading *reading, const char *path)
{
    struct buffer file = {0};
    assert_true(file_read(path, IMPORT_MAX_FILE, &file, NULL));
    read_bytes(reading, file.data, file.size, NULL);
    buffer_free(&file);
}

static void fail_with_report(const struct reading *reading, const char *what)
{
    fail_msg("%s: %zu products, %zu skipped; %s; %s", what, reading->list.count, reading->list.skipped,
             reading->succeeded ? "read" : reading->error.message,
             json_dumps(price_list_describe(&reading->list), 0));
}

void assert_counts(const struct reading *reading, size_t products, size_t skipped, size_t problems)
{
    const struct price_list *list = &reading->list;
    if (!reading->succeeded || list->count != products || list->skipped != skipped ||
        list->problems.total != problems)
        fail_with_report(reading, "other counts");
}

static json_t *record_json(const struct reading *reading, const char *sku)
{
    for (size_t i = 0; i < reading->list.count; i++)
        if (strcmp(reading->list.records[i].change.sku, sku) == 0)
            return price_record_json(&reading->list.records[i], &reading->options.settings);
    fail_with_report(reading, sku);
    return NULL;
}

void assert_record(const struct reading *reading, const char *sku, const char *expected)
{
    assert_members(record_json(reading, sku), expected);
}

void assert_no_member(const struct reading *reading, const char *sku, const char *name)
{
    json_t *record = record_json(reading, sku);
    assert_null(json_object_get(record, name));
    json_decref(record);
}

void assert_problem(const struct reading *reading, int row, const char *column, const char *words)
{
    json_t *problems = problems_json(&reading->list.problems);
    bool found = false;
    for (size_t i = 0; i < json_array_size(problems) && !found; i++) {
        const json_t *problem = json_array_get(problems, i);
        const char *its_column = json_string_value(json_object_get(problem, "column"));
        found = json_integer_value(json_object_get(problem, "row")) == row &&
                strcmp(its_column ? its_column : "", column) == 0 &&
                strstr(json_string_value(json_object_get(problem, "message")), words);
    }
    json_decref(problems);
    if (!found)
        fail_with_report(reading, words);
}

void assert_refusal(const struct reading *reading, const char *words)
{
    if (reading->succeeded || !strstr(reading->error.message, words))
        fail_with_report(reading, words);
}

void read_anything(const void *bytes, size_t size)
{
    void *state;
    reading_open(&state);
    struct reading *reading = state;
    const struct price_list *list = &reading->list;
    read_bytes(reading, bytes, size, size % 2 ? "{'keep_fields': '1'}" : NULL);

    /* Jansson gives NULL for text that is not UTF-8. */
    json_t *description = price_list_describe(list);
    if (!description || json_array_size(json_object_get(description, "problems")) != list->problems.count ||
        list->skipped > list->problems.errors)
        abort();
    for (size_t i = 0; i < list->count; i++) {
        json_t *record = price_record_json(&list->records[i], &reading->options.settings);
        if (!record || sku_problem(list->records[i].change.sku) ||
            (list->records[i].change.given & GIVEN_NAME && !json_object_get(record, "name")))
            abort();
        json_decref(record);
    }
    json_decref(description);
    reading_close(&state);
}
