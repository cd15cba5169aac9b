/* `inkrail import`: uploads a file to a running gateway, and prints its answer. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "server/base/url.h"
#include "server/base/utf8.h"
#include "server/cli/client.h"
#include "server/cli/command.h"
#include "server/cli/price_file.h"

static const struct flag flags_of_import[] = {
    PRICE_FILE_FLAGS,
    {"tags", .help = "The file lists tags to enrol or link, not prices"},
    {"json", .help = "Print the gateway's answer as JSON"},
    {0},
};

static bool build_path(const struct flags *flags, struct buffer *path, struct error *error)
{
    json_t *query = price_file_query(flags, error);
    if (!query)
        return false;
    const char *file = flags_argument(flags, 0);
    if (strcmp(file, "-") != 0) {
        char *base = xstrdup(basename(file));
        utf8_repair(base);
        json_object_set_new(query, "name", json_string(base));
        free(base);
    }
    buffer_add_text(path, flags_switch(flags, "tags") ? "/imports/tags" : "/imports");
    const char *name;
    json_t *value;
    json_object_foreach (query, name, value) {
        buffer_add_byte(path, strchr(path->data, '?') ? '&' : '?');
        url_encode(path, name);
        buffer_add_byte(path, '=');
        url_encode(path, json_string_value(value));
    }
    json_decref(query);
    return true;
}

enum {
    /* Away from a terminal each report is a line in some log, so there are few, and none for a small file. */
    LOGGED_STEP_PERCENT = 25,
    LOGGED_FROM_BYTES = 1 << 20,
};

#define CLEAR_LINE "\r\033[K"

struct progress {
    bool is_terminal;
    int shown; /* The last percentage printed. */
};

static void show_progress(void *context, int64_t sent, int64_t total)
{
    struct progress *progress = context;
    int percent = total > 0 ? (int)(sent * 100 / total) : 0;
    if (percent == progress->shown ||
        (!progress->is_terminal && (total < LOGGED_FROM_BYTES ||
                                    percent / LOGGED_STEP_PERCENT == progress->shown / LOGGED_STEP_PERCENT)))
        return;
    progress->shown = percent;
    const char *start = progress->is_terminal ? CLEAR_LINE : "";
    const char *end = progress->is_terminal ? "" : "\n";
    if (percent < 100)
        (void)fprintf(stderr, "%sSending: %d%%%s", start, percent, end);
    else
        (void)fprintf(stderr, "%sSent; the gateway is reading the file...%s", start, end);
}

static const char *text_in(const json_t *object, const char *name)
{
    const char *text = json_string_value(json_object_get(object, name));
    return text ? text : "-";
}

static long long count_in(const json_t *object, const char *name)
{
    return json_integer_value(json_object_get(object, name));
}

static void print_columns(const json_t *answer)
{
    const char *field;
    json_t *header;
    if (json_object_size(json_object_get(answer, "columns")) > 0)
        printf("Read as %s, %s:\n", text_in(answer, "format"), text_in(answer, "encoding"));
    json_object_foreach (json_object_get(answer, "columns"), field, header)
        printf("  %-17s%s\n", field, json_string_value(header));
}

static void print_changes(const json_t *answer)
{
    const json_t *changes = json_object_get(answer, "changes");
    for (size_t i = 0; i < json_array_size(changes); i++) {
        const json_t *change = json_array_get(changes, i);
        printf("%c %10s -> %-10s %s  %s\n", json_is_true(json_object_get(change, "flagged")) ? '!' : ' ',
               text_in(change, "old_price"), text_in(change, "new_price"), text_in(change, "sku"),
               text_in(change, "name"));
    }
    long long unlisted =
        count_in(answer, "created") + count_in(answer, "updated") - (long long)json_array_size(changes);
    if (changes && unlisted > 0)
        printf("...and %lld more changes\n", unlisted);
}

static void print_answer(const json_t *answer, bool as_json)
{
    if (as_json) {
        json_dumpf(answer, stdout, JSON_INDENT(2));
        putchar('\n');
        return;
    }
    print_columns(answer);
    print_changes(answer);
    price_file_print_problems(answer);
    if (!json_object_get(answer, "created"))
        return;
    printf("%lld created, %lld updated, %lld unchanged, %lld skipped. ", count_in(answer, "created"),
           count_in(answer, "updated"), count_in(answer, "unchanged"), count_in(answer, "skipped"));
    if (count_in(answer, "update") > 0)
        printf("This is update %lld.\n", count_in(answer, "update"));
    else
        puts("This was a dry run: nothing was changed.");
}

static bool upload(struct client *client, const struct flags *flags, const char *path, struct error *error)
{
    struct progress progress = {.is_terminal = isatty(STDERR_FILENO)};
    json_t *answer = client_upload(client, path, flags_argument(flags, 0), show_progress, &progress, error);
    if (progress.is_terminal)
        (void)fputs(CLEAR_LINE, stderr);
    if (answer || client_problem(client))
        print_answer(answer ? answer : client_problem(client), flags_switch(flags, "json"));
    if (!answer)
        return false;
    bool all_skipped =
        count_in(answer, "skipped") > 0 &&
        count_in(answer, "created") + count_in(answer, "updated") + count_in(answer, "unchanged") == 0;
    json_decref(answer);
    return !all_skipped || FAIL(error, ERROR_INVALID, "every row was skipped");
}

static bool run(const struct flags *flags, struct error *error)
{
    struct buffer path = {0};
    struct client *client = build_path(flags, &path, error) ? client_open(flags, error) : NULL;
    bool imported = client && upload(client, flags, path.data, error);
    if (client)
        client_close(client);
    buffer_free(&path);
    return imported;
}

const struct command import_command = {
    .name = "import",
    .summary = "Send a price file to a running gateway",
    .arguments = "FILE",
    .help =
        "FILE is CSV, TSV, XLSX, JSON or JSON Lines; - is standard input. Good rows are applied together,\n"
        "and each row that is skipped is listed with its cause.",
    .min_arguments = 1,
    .max_arguments = 1,
    .flags = flags_of_import,
    .calls_gateway = true,
    .run = run,
};
