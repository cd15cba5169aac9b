#include "server/cli/chain_publish.h"

#include "server/base/file.h"
#include "server/chain/publish.h"
#include "server/import/import_limits.h"

#include <inttypes.h>
#include <string.h>

static bool read_settings(const struct flags *flags, struct catalog_settings *settings, struct error *error)
{
    json_t *values = json_pack("{s:s?, s:s?}", "currency", flags_text(flags, "currency"), "time_zone",
                               flags_text(flags, "time-zone"));
    bool good = catalog_check_currency(values, "currency", error) &&
                catalog_check_time_zone(values, "time_zone", error);
    if (good)
        catalog_settings_from_json(values, settings);
    else
        error->kind = ERROR_USAGE;
    json_decref(values);
    return good;
}

static bool read_list(const struct flags *flags, const json_t *query, struct import_options *options,
                      struct price_list *list, struct error *error)
{
    const char *path = flags_argument(flags, 1);
    struct buffer file = {0};
    if (!read_settings(flags, &options->settings, error) || !import_options_read(query, options, error) ||
        !file_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, IMPORT_MAX_FILE, &file, error)) {
        buffer_free(&file);
        return false;
    }
    bool read = price_list_read(&file, options, list, error);
    json_t *description = price_list_describe(list);
    price_file_print_problems(description);
    json_decref(description);
    if (read && list->skipped > 0 && (options->strict || list->count == 0))
        return FAIL(error, ERROR_INVALID, "%zu rows have errors, so nothing was published", list->skipped);
    return read;
}

bool chain_publish(struct head_office *office, struct error *error)
{
    json_t *query = price_file_query(office->flags, error);
    struct import_options options = {0};
    struct price_list list = {0};
    bool good = query && read_list(office->flags, query, &options, &list, error);
    struct publication publication = {flags_text(office->flags, "store"), &list, &options.settings,
                                      flags_switch(office->flags, "all"), .dry_run = options.dry_run};
    good = good && publish_list(office, &publication, error);
    if (good)
        printf("%zu %s, %zu unchanged, %zu skipped.", publication.sent, options.dry_run ? "to send" : "sent",
               list.count - publication.sent, list.skipped);
    else if (publication.sent > 0)
        error_prefix(error, "after %zu products (publish again to send the rest): ", publication.sent);
    if (good && publication.sequence)
        printf(" The last message is number %" PRIu64 ".", publication.sequence);
    if (good)
        putchar('\n');
    price_list_free(&list);
    json_decref(query);
    return good;
}
