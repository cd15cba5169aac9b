#include "server/import/problems.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

#include "server/base/utf8.h"
#include "server/import/import_limits.h"

struct problem {
    enum severity severity;
    uint32_t row;
    size_t more_rows;
    const char *column;
    const char *kind; /* The message's format string, by whose address warnings are grouped. */
    char *message;
};

static bool add(struct problems *problems, struct problem problem, va_list arguments)
{
    problems->total++;
    problems->errors += problem.severity == SEVERITY_ERROR;
    /* Warnings have a limit of their own, a hundredth of the errors', so they cannot crowd errors out. */
    size_t of_its_severity =
        problem.severity == SEVERITY_ERROR ? problems->errors : problems->total - problems->errors;
    if (of_its_severity > IMPORT_MAX_PROBLEMS / (problem.severity == SEVERITY_ERROR ? 1 : 100))
        return false;
    char message[512];
    vsnprintf(message, sizeof message, problem.kind, arguments);
    utf8_repair(message);
    problem.message = xstrdup(message);
    problems->items = xgrow(problems->items, &problems->capacity, problems->count + 1, sizeof problem);
    problems->items[problems->count++] = problem;
    return true;
}

void problems_add(struct problems *problems, enum severity severity, uint32_t row, const char *column,
                  const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(problems, (struct problem){.severity = severity, .row = row, .column = column, .kind = format},
        arguments);
    va_end(arguments);
}

void problems_add_grouped(struct problems *problems, uint32_t row, const char *column, const char *format,
                          ...)
{
    for (size_t i = 0; i < problems->group_count; i++) {
        struct problem *first = &problems->items[problems->groups[i]];
        if (first->kind == format && first->column == column) {
            first->more_rows++;
            return;
        }
    }
    va_list arguments;
    va_start(arguments, format);
    struct problem first_of_group = {
        .severity = SEVERITY_WARNING, .row = row, .column = column, .kind = format};
    if (add(problems, first_of_group, arguments) && problems->group_count < COUNT_OF(problems->groups))
        problems->groups[problems->group_count++] = problems->count - 1;
    va_end(arguments);
}

static int compare_rows(const void *a, const void *b)
{
    const struct problem *first = *(const void *const *)a;
    const struct problem *second = *(const void *const *)b;
    if (first->row != second->row)
        return first->row < second->row ? -1 : 1;
    return first < second ? -1 : first > second;
}

static json_t *problem_json(const struct problem *problem, json_t *severities[])
{
    json_t *message = problem->more_rows
                          ? json_sprintf("%s (%zu more like it)", problem->message, problem->more_rows)
                          : json_string(problem->message);
    return json_pack("{so ss? so sO}", "row", problem->row ? json_integer(problem->row) : json_null(),
                     "column", problem->column, "message", message, "severity",
                     severities[problem->severity]);
}

json_t *problems_json(const struct problems *problems)
{
    const void **sorted = xcalloc(problems->count + 1, sizeof *sorted);
    for (size_t i = 0; i < problems->count; i++)
        sorted[i] = &problems->items[i];
    qsort(sorted, problems->count, sizeof *sorted, compare_rows);

    json_t *severities[] = {json_string("error"), json_string("warning")};
    json_t *array = json_array();
    for (size_t i = 0; i < problems->count; i++)
        json_array_append_new(array, problem_json(sorted[i], severities));
    json_decref(severities[0]);
    json_decref(severities[1]);
    free(sorted);
    return array;
}

char *problems_first_error(const struct problems *problems)
{
    const struct problem *first = NULL;
    for (size_t i = 0; i < problems->count; i++)
        if (problems->items[i].severity == SEVERITY_ERROR && (!first || problems->items[i].row < first->row))
            first = &problems->items[i];
    if (!first)
        return NULL;
    if (!first->column)
        return xasprintf("row %u: %s", first->row, first->message);
    return xasprintf("row %u, column \"%s\": %s", first->row, first->column, first->message);
}

void problems_free(struct problems *problems)
{
    for (size_t i = 0; i < problems->count; i++)
        free(problems->items[i].message);
    free(problems->items);
    *problems = (struct problems){0};
}
