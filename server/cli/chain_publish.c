#include "server/cli/chain_publish.h"

#include "server/base/document.h"
#include "server/base/file.h"
#include "server/catalog/promotion.h"
#include "server/chain/publish_list.h"
#include "server/chain/publish_promotion.h"
#include "server/import/import_limits.h"

#include <inttypes.h>
#include <string.h>

#define LISTED_SKUS 10

/* `currency` may be NULL. */
static bool read_settings(const struct flags *flags, const char *currency, struct catalog_settings *settings,
                          struct error *error)
{
    const char *zone = flags_text(flags, "time-zone");
    json_t *values = json_pack("{s:s, s:s}", "currency", currency ? currency : DEFAULT_CURRENCY, "time_zone",
                               zone ? zone : DEFAULT_TIME_ZONE);
    bool good = catalog_check_currency(values, "currency", error) &&
                catalog_check_time_zone(values, "time_zone", error);
    if (good)
        catalog_settings_from_json(values, settings);
    else
        error->kind = ERROR_USAGE;
    json_decref(values);
    return good;
}

static bool read_file(const struct flags *flags, struct buffer *file, struct error *error)
{
    const char *path = flags_argument(flags, 1);
    return file_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, IMPORT_MAX_FILE, file, error);
}

static struct publisher publisher_of(struct head_office *office, const struct catalog_settings *settings,
                                     bool names_currency)
{
    const struct flags *flags = office->flags;
    return (struct publisher){
        .office = office,
        .published = {flags_text(flags, "store"), settings->currency, .folder = flags_text(flags, "cache")},
        .currency = names_currency ? settings->currency : NULL,
        .dry_run = flags_switch(flags, "dry-run"),
    };
}

static void close_publisher(struct publisher *publisher)
{
    const struct error *trouble = &publisher->published.cache.trouble;
    if (trouble->kind != ERROR_NONE)
        fprintf(stderr, "warning: %s, so the whole stream was read; give --cache a folder\n",
                trouble->message);
    published_close(&publisher->published);
}

static void end_line(const struct publisher *publisher)
{
    if (publisher->sequence)
        printf(" The last message is number %" PRIu64 ".", publisher->sequence);
    putchar('\n');
}

/* Price lists. */

static bool parse_list(const struct buffer *file, const struct import_options *options,
                       struct price_list *list, struct error *error)
{
    struct buffer copy = {0};
    buffer_add(&copy, file->data, file->size);
    price_list_free(list);
    return price_list_read(&copy, options, list, error);
}

/* The currency decides how amounts are read, so a file that turns out to be in another is read again. */
static bool read_in_its_currency(const struct flags *flags, const struct buffer *file,
                                 struct import_options *options, struct price_list *list, struct error *error)
{
    if (!parse_list(file, options, list, error))
        return false;
    struct file_currencies named = list->currencies;
    if (named.column_has_several)
        return FAIL(error, ERROR_INVALID,
                    "the file has prices in %s and in %s; publish one currency at a time", named.codes[0],
                    named.codes[1]);
    if (named.count == 0 || file_currencies_have(&named, options->settings.currency))
        return true;
    if (flags_text(flags, "currency"))
        return FAIL(error, ERROR_INVALID, "the file's prices are in %s, but --currency is %s", named.codes[0],
                    options->settings.currency);
    if (named.count > 1)
        return FAIL(error, ERROR_INVALID, "the file has prices in %s and in %s; give --currency",
                    named.codes[0], named.codes[1]);
    return read_settings(flags, named.codes[0], &options->settings, error) &&
           parse_list(file, options, list, error);
}

static bool read_list(const struct flags *flags, const json_t *query, struct import_options *options,
                      struct price_list *list, struct error *error)
{
    struct buffer file = {0};
    bool read = read_settings(flags, flags_text(flags, "currency"), &options->settings, error) &&
                import_options_read(query, options, error) && read_file(flags, &file, error) &&
                read_in_its_currency(flags, &file, options, list, error);
    buffer_free(&file);
    if (read && list->skipped > 0 && (options->strict || list->count == 0))
        return FAIL(error, ERROR_INVALID, "%zu rows have errors, so nothing was published", list->skipped);
    return read;
}

bool chain_publish(struct head_office *office, struct error *error)
{
    const struct flags *flags = office->flags;
    json_t *query = price_file_query(flags, error);
    struct import_options options = {0};
    struct price_list list = {0};
    bool good = query && read_list(flags, query, &options, &list, error);
    struct publisher publisher =
        publisher_of(office, &options.settings, flags_text(flags, "currency") || list.currencies.count > 0);
    struct publication publication = {&list, &options.settings, !flags_text(flags, "time-zone"),
                                      .all = flags_switch(flags, "all")};
    good = good && publish_list(&publisher, &publication, error);

    json_t *description = price_list_describe(&list);
    price_file_print_problems(description);
    json_decref(description);
    if (good) {
        printf("%zu %s, %zu unchanged, %zu skipped.", publication.sent,
               publisher.dry_run ? "to send" : "sent", list.count - publication.sent - publication.ended,
               list.skipped + publication.ended);
        end_line(&publisher);
    } else if (publication.sent > 0) {
        error_prefix(error, "after %zu products (publish again to send the rest): ", publication.sent);
    }
    close_publisher(&publisher);
    price_list_free(&list);
    json_decref(query);
    return good;
}

/* Promotions. */

static void print_missing(const json_t *skus)
{
    size_t count = json_array_size(skus);
    for (size_t i = 0; i < count && i < LISTED_SKUS; i++)
        printf("warning: no price has been published for \"%s\"; a store that lacks it leaves it out\n",
               json_string_value(json_array_get(skus, i)));
    if (count > LISTED_SKUS)
        printf("...and %zu more such products\n", count - LISTED_SKUS);
}

static const char *read_key(const struct flags *flags, struct error *error)
{
    const char *key = flags_text(flags, "promotion");
    if (key && promotion_check_key(key, error))
        return key;
    if (key)
        error_prefix(error, "--promotion: ");
    else
        error_set(error, ERROR_USAGE, "%s: needs --promotion", flags_argument(flags, 0));
    error->kind = ERROR_USAGE;
    return NULL;
}

/* A withdrawal has no amounts, so it names no currency. */
static bool send_promotion(struct head_office *office, const char *key, json_t *body, struct error *error)
{
    const char *currency = flags_text(office->flags, "currency");
    struct catalog_settings settings;
    if (!read_settings(office->flags, currency, &settings, error))
        return false;
    struct publisher publisher = publisher_of(office, &settings, currency && body);
    struct trial trial = {0};
    bool good =
        publish_promotion(&publisher, key, body, flags_text(office->flags, "time-zone"), &trial, error);
    if (good) {
        print_missing(trial.missing);
        if (!body && !trial.is_known)
            printf("warning: no promotion has the key \"%s\"\n", key);
        printf("The promotion \"%s\" %s %s.", key, publisher.dry_run ? "would be" : "is",
               !body            ? "withdrawn"
               : trial.is_known ? "replaced"
                                : "published");
        end_line(&publisher);
    }
    trial_free(&trial);
    close_publisher(&publisher);
    return good;
}

bool chain_promote(struct head_office *office, struct error *error)
{
    const char *key = read_key(office->flags, error);
    struct buffer file = {0};
    json_t *body = NULL;
    if (key && read_file(office->flags, &file, error))
        body = document_parse(file.data ? file.data : "", file.size, error);
    bool good = body && send_promotion(office, key, body, error);
    json_decref(body);
    buffer_free(&file);
    return good;
}

bool chain_withdraw(struct head_office *office, struct error *error)
{
    const char *key = read_key(office->flags, error);
    return key && send_promotion(office, key, NULL, error);
}
