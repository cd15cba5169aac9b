#include "server/templates/edit.h"

#include "server/storage/assets.h"
#include "server/storage/tags.h"
#include "server/storage/templates.h"
#include "server/storage/updates.h"
#include "server/templates/lookup.h"

#include <inttypes.h>
#include <string.h>

bool design_name_check(const char *name, struct error *error)
{
    size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-");
    if (length == 0 || length > 64 || name[length] != '\0' || name[0] == '.')
        return FAIL_FIELD(
            error, ERROR_INVALID, "name",
            "must be 1 to 64 letters, digits, dots, hyphens and underscores, and not start with a dot");
    return true;
}

static int64_t open_update(const struct edit *edit)
{
    return storage_update_open(edit->db, "template", edit->author, edit->now);
}

static void redraw_users(struct db *db, int64_t update, const char *name)
{
    /* Any tag may be showing one of these two, whatever template it names. */
    if (strcmp(name, UNLINKED_TEMPLATE) == 0 || strcmp(name, NO_PRICE_TEMPLATE) == 0)
        storage_update_everything(db, update);
    else
        storage_update_template(db, update, name);
}

static bool add_version(const struct edit *edit, const char *name, const struct label_template *template,
                        struct error *error)
{
    int64_t version = storage_template_version(edit->db, name);
    if (!version && storage_template_count(edit->db) >= MAX_TEMPLATES)
        return FAIL(error, ERROR_CONFLICT, "there are already %d templates, which is the limit",
                    MAX_TEMPLATES);
    json_t *before = storage_template_document(edit->db, name, version);
    bool same = json_equal(before, label_template_document(template));
    json_decref(before);
    if (same)
        return true;
    storage_template_save(edit->db, name, label_template_document(template), edit->author, edit->now,
                          KEPT_VERSIONS);
    for (size_t i = 0; label_template_asset(template, i); i++)
        storage_template_add_asset(edit->db, name, label_template_asset(template, i));
    return true;
}

int64_t template_save(const struct edit *edit, const char *name, const json_t *document, struct error *error)
{
    if (!design_name_check(name, error))
        return 0;
    struct label_template *template = template_from_document(edit->db, document, error);
    bool saved = template && add_version(edit, name, template, error);
    label_template_release(template);
    if (!saved)
        return 0;
    int64_t update = open_update(edit);
    redraw_users(edit->db, update, name);
    return update;
}

static bool may_delete(struct db *db, const char *name, struct error *error)
{
    if (template_is_builtin(name))
        return true;
    if (!storage_template_version(db, name))
        return FAIL(error, ERROR_NOT_FOUND, "there is no template \"%s\"", name);
    int64_t users = storage_tags_using_template(db, name);
    if (users > 0)
        return FAIL(error, ERROR_CONFLICT, "%" PRId64 " %s this template; give %s another first", users,
                    users == 1 ? "tag uses" : "tags use", users == 1 ? "it" : "them");
    return true;
}

int64_t template_delete(const struct edit *edit, const char *name, struct error *error)
{
    if (!may_delete(edit->db, name, error))
        return 0;
    storage_template_delete(edit->db, name);
    int64_t update = open_update(edit);
    redraw_users(edit->db, update, name);
    return update;
}

bool asset_prepare(const void *file, size_t size, struct prepared_asset *asset, struct error *error)
{
    struct image image;
    if (!image_decode(file, size, &image, error))
        return false;
    *asset = (struct prepared_asset){.width = image.width, .height = image.height};
    image_encode(&image, &asset->png);
    free(image.pixels);
    return true;
}

int64_t asset_save(const struct edit *edit, const char *name, const struct prepared_asset *asset,
                   struct error *error)
{
    if (!design_name_check(name, error))
        return 0;
    storage_asset_save(edit->db, name, asset->width, asset->height, &asset->png, edit->now);
    if (storage_asset_count(edit->db) > MAX_ASSETS) {
        error_set(error, ERROR_CONFLICT, "there are already %d assets, which is the limit", MAX_ASSETS);
        return 0;
    }
    int64_t update = open_update(edit);
    json_t *users = storage_asset_users(edit->db, name);
    for (size_t i = 0; i < json_array_size(users); i++)
        redraw_users(edit->db, update, json_string_value(json_array_get(users, i)));
    json_decref(users);
    return update;
}

bool asset_delete(struct db *db, const char *name, struct error *error)
{
    json_t *users = storage_asset_users(db, name);
    const char *user = json_string_value(json_array_get(users, 0));
    bool deleted = user ? FAIL(error, ERROR_CONFLICT, "the template \"%s\" uses this asset", user)
                        : storage_asset_delete(db, name) ||
                              FAIL(error, ERROR_NOT_FOUND, "there is no asset \"%s\"", name);
    json_decref(users);
    return deleted;
}
