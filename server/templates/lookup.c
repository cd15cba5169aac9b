#include "server/templates/lookup.h"

#include "server/base/log.h"
#include "server/base/map.h"
#include "server/storage/assets.h"
#include "server/storage/templates.h"

#include <pthread.h>
#include <string.h>

enum {
    CACHE_BYTES = 48 << 20, /* Past this the cache is emptied and fills again. */
    PARSED_BYTES = 1 << 20, /* A generous guess at what a template holds besides its assets. */
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
/* By edition, so that read transactions of different ages each find the version that they see. */
static struct map cache;
static size_t cached_bytes;

static bool load_asset(void *db, const char *name, struct buffer *file, struct error *error)
{
    return storage_asset_file(db, name, file) || FAIL(error, ERROR_INVALID, "there is no asset \"%s\"", name);
}

static void release(void *template)
{
    label_template_release(template);
}

/* Call with the lock held. */
static struct label_template *parse_and_cache(struct db *db, const char *name, int64_t edition,
                                              struct error *error)
{
    json_t *document = storage_template_document(db, name, storage_template_version(db, name));
    struct label_template *template =
        label_template_parse(document, &(struct template_resources){load_asset, db, .stored = true}, error);
    json_decref(document);
    if (!template)
        return NULL;
    if (cached_bytes > CACHE_BYTES) {
        map_free(&cache, release);
        cached_bytes = 0;
    }
    map_put(&cache, &edition, sizeof edition, template);
    cached_bytes += PARSED_BYTES + label_template_asset_bytes(template);
    return template;
}

static struct label_template *saved_template(struct db *db, const char *name, int64_t edition,
                                             struct error *error)
{
    pthread_mutex_lock(&lock);
    struct label_template *template = map_get(&cache, &edition, sizeof edition);
    if (!template)
        template = parse_and_cache(db, name, edition, error);
    if (template)
        label_template_retain(template);
    pthread_mutex_unlock(&lock);
    return template;
}

static struct label_template *picture_template(struct db *db, uint64_t tag_id)
{
    struct buffer png = {0};
    struct label_template *template =
        storage_tag_picture(db, tag_id, &png) ? label_template_of_picture(png.data, png.size) : NULL;
    buffer_free(&png);
    return template;
}

struct label_template *template_for_tag(struct db *db, enum label_kind kind, const char *chosen,
                                        uint64_t tag_id)
{
    struct label_template *template = kind == LABEL_UNLINKED ? picture_template(db, tag_id) : NULL;
    if (template || kind == LABEL_BLANK)
        return template;
    const char *name = label_template_name(kind, chosen);
    int64_t edition = storage_template_edition(db, name);
    struct error error;
    if (edition && !(template = saved_template(db, name, edition, &error)))
        log_error("template unreadable, so the built-in one is used", "template=%s cause=%s", name,
                  error.message);
    return template;
}

struct label_template *template_named(struct db *db, const char *name, struct error *error)
{
    int64_t edition = storage_template_edition(db, name);
    if (edition)
        return saved_template(db, name, edition, error);
    struct label_template *template = label_template_builtin(name);
    if (!template)
        error_set(error, ERROR_NOT_FOUND, "there is no template \"%s\"", name);
    return template;
}

bool template_exists(struct db *db, const char *name)
{
    /* Not "unlinked" or "no-price": the tag would count as showing a price that its label lacks. */
    if (template_is_builtin(name))
        return strcmp(name, DEFAULT_TEMPLATE) == 0;
    return storage_template_version(db, name) != 0;
}

bool template_is_builtin(const char *name)
{
    for (const char *const *builtin = builtin_template_names; *builtin; builtin++)
        if (strcmp(*builtin, name) == 0)
            return true;
    return false;
}

struct label_template *template_from_document(struct db *db, const json_t *document, struct error *error)
{
    return label_template_parse(document,
                                &(struct template_resources){.load_asset = load_asset, .context = db}, error);
}
