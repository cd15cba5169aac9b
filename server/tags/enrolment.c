#include "server/tags/enrolment.h"

#include "server/base/device_id.h"
#include "server/base/fields.h"
#include "server/storage/audit.h"
#include "server/storage/products.h"
#include "server/storage/tags.h"
#include "server/storage/updates.h"
#include "server/tags/location.h"
#include "server/templates/lookup.h"

#include <string.h>

enum {
    MAX_NAME_BYTES = 1024, /* More than any SKU or template's name, so that a wrong one is "not found". */
    MIN_BATTERY_MAH = 10,  /* These two only catch a mistyped rating. */
    MAX_BATTERY_MAH = 50000,
    DEFAULT_BATTERY_MAH = 1100, /* Two CR2450 cells. */
};

#define KNOWN_FIELDS                                                                                         \
    "id", "panel", "sku", "template", "location", "rotation", "storage", "partial_refresh", "battery_mah",   \
        "state", "reason", "detail", "product_name", "battery_mv", "battery_low", "battery_life_days",       \
        "temperature_c", "rssi", "firmware", "last_seen", "access_point", "shown_at", "switch_at",           \
        "switches", "cannot_end_at", "revision", "has_picture", "warnings", "update"

/* A record with its own copies of the texts, since storage's last only until the next query. */
struct tag_copy {
    struct tag_record record;
    char *sku;
    char *template;
    char *location;
};

static bool load(struct db *db, uint64_t id, struct tag_copy *copy)
{
    *copy = (struct tag_copy){0};
    if (!storage_tag(db, id, &copy->record))
        return false;
    copy->record.settings.sku = copy->sku = xstrdup(copy->record.settings.sku);
    copy->record.settings.template = copy->template = xstrdup(copy->record.settings.template);
    copy->record.settings.location = copy->location = xstrdup(copy->record.settings.location);
    return true;
}

static void free_copy(struct tag_copy *copy)
{
    free(copy->sku);
    free(copy->template);
    free(copy->location);
}

static bool texts_equal(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool settings_equal(const struct tag_settings *a, const struct tag_settings *b)
{
    return texts_equal(a->sku, b->sku) && texts_equal(a->template, b->template) &&
           texts_equal(a->location, b->location) && a->rotation == b->rotation && a->storage == b->storage &&
           a->partial_refresh == b->partial_refresh && a->battery_mah == b->battery_mah;
}

static bool read_names(struct db *db, const json_t *entry, struct tag_settings *settings, struct error *error)
{
    const struct tag_settings before = *settings;
    if (!field_text(entry, "sku", FIELD_NULLABLE, MAX_NAME_BYTES, &settings->sku, error) ||
        !field_text(entry, "template", FIELD_NULLABLE, MAX_NAME_BYTES, &settings->template, error) ||
        !field_text(entry, "location", FIELD_NULLABLE, MAX_LOCATION_BYTES, &settings->location, error))
        return false;
    if (settings->location && !settings->location[strspn(settings->location, " ")])
        settings->location = NULL;
    if (settings->sku && !texts_equal(settings->sku, before.sku) && !storage_has_product(db, settings->sku))
        return FAIL(error, ERROR_INVALID, "sku: there is no product \"%s\"", settings->sku);
    if (settings->template && !texts_equal(settings->template, before.template) &&
        !template_exists(db, settings->template))
        return FAIL(error, ERROR_INVALID, "template: there is no template \"%s\"", settings->template);
    return true;
}

static bool read_settings(struct db *db, const json_t *entry, const struct panel *panel,
                          struct tag_settings *settings, struct error *error)
{
    int64_t rotation = settings->rotation;
    int64_t battery_mah = settings->battery_mah;
    if (!read_names(db, entry, settings, error) ||
        !field_bool(entry, "storage", FIELD_OPTIONAL, &settings->storage, error) ||
        !field_bool(entry, "partial_refresh", FIELD_OPTIONAL, &settings->partial_refresh, error) ||
        !field_int(entry, "battery_mah", FIELD_OPTIONAL, MIN_BATTERY_MAH, MAX_BATTERY_MAH, &battery_mah,
                   error))
        return false;
    if (!field_int(entry, "rotation", FIELD_OPTIONAL, 0, 270, &rotation, NULL) || rotation % 90 != 0)
        return FAIL(error, ERROR_INVALID, "rotation: must be 0, 90, 180 or 270");
    if (settings->partial_refresh && !panel->may_refresh_partially)
        return FAIL(error, ERROR_INVALID, "partial_refresh: the glass of %s has none", panel->id);
    settings->rotation = (uint16_t)rotation;
    settings->battery_mah = (uint16_t)battery_mah;
    return true;
}

static bool read_panel(const json_t *entry, enum field_need need, const struct panel **panel,
                       struct error *error)
{
    const char *id = NULL;
    if (!field_text(entry, "panel", need, MAX_NAME_BYTES, &id, error))
        return false;
    if (id && !(*panel = panel_by_id(id)))
        return FAIL(error, ERROR_INVALID, "panel: there is no panel \"%s\"; GET /panels lists them", id);
    return true;
}

static void configure(struct db *db, struct enrolment *enrolment, const struct tag_record *before,
                      const struct tag_settings *settings)
{
    if (settings_equal(&before->settings, settings)) {
        storage_update_unchanged_tag(db, enrolment->update, before->id);
        enrolment->unchanged++;
    } else {
        storage_tag_configure(db, enrolment->update, before->id, settings, enrolment->now);
        enrolment->updated++;
    }
}

/* `before` is NULL for a new tag. */
static void enrol(struct db *db, const struct enrolment *enrolment, const struct tag_record *before,
                  const struct tag_record *tag)
{
    storage_tag_enrol(db, enrolment->update, tag, enrolment->now);
    struct device_id_text id = device_id_format(tag->id);
    if (!before)
        storage_audit(db, "tag.enrolled", id.digits, "panel %s", tag->panel->id);
    if (before && !crypto_equal(before->key, tag->key, sizeof tag->key))
        storage_audit(db, "tag.key_changed", id.digits, NULL);
    if (before && before->panel != tag->panel)
        storage_audit(db, "tag.panel_changed", id.digits, "from %s to %s", before->panel->id, tag->panel->id);
}

static bool add(struct db *db, struct enrolment *enrolment, const json_t *entry, uint64_t id,
                const struct tag_record *before, struct error *error)
{
    struct tag_record tag = {.id = id, .settings.battery_mah = DEFAULT_BATTERY_MAH};
    if (before)
        tag.settings = before->settings;
    if (!read_panel(entry, FIELD_REQUIRED, &tag.panel, error) ||
        !field_hex(entry, "key", FIELD_REQUIRED, tag.key, sizeof tag.key, error))
        return false;
    tag.settings.partial_refresh &= tag.panel->may_refresh_partially;
    if (!read_settings(db, entry, tag.panel, &tag.settings, error))
        return false;

    if (before && before->panel == tag.panel && crypto_equal(before->key, tag.key, sizeof tag.key)) {
        configure(db, enrolment, before, &tag.settings);
    } else {
        enrol(db, enrolment, before, &tag);
        ++*(before ? &enrolment->updated : &enrolment->created);
    }
    return true;
}

bool enrolment_add(struct db *db, struct enrolment *enrolment, const json_t *entry, struct error *error)
{
    uint64_t id;
    struct tag_copy copy;
    if (!fields_known(entry, FIELD_NAMES(KNOWN_FIELDS, "key"), error) ||
        !field_device_id(entry, "id", &id, error))
        return false;
    bool is_added = add(db, enrolment, entry, id, load(db, id, &copy) ? &copy.record : NULL, error);
    free_copy(&copy);
    return is_added;
}

static bool change(struct db *db, struct enrolment *enrolment, const json_t *entry,
                   const struct tag_record *before, struct error *error)
{
    const struct panel *panel = before->panel;
    struct tag_settings settings = before->settings;
    if (!read_panel(entry, FIELD_OPTIONAL, &panel, error) ||
        !read_settings(db, entry, panel, &settings, error))
        return false;
    if (panel == before->panel) {
        configure(db, enrolment, before, &settings);
        return true;
    }
    struct tag_record tag = *before;
    tag.panel = panel;
    tag.settings = settings;
    enrol(db, enrolment, before, &tag);
    enrolment->updated++;
    return true;
}

static bool load_enrolled(struct db *db, const char *field, uint64_t id, struct tag_copy *copy,
                          struct error *error)
{
    return load(db, id, copy) ||
           FAIL(error, ERROR_INVALID, "%s: tag %s is not enrolled", field, device_id_format(id).digits);
}

bool enrolment_change(struct db *db, struct enrolment *enrolment, const json_t *entry, struct error *error)
{
    uint64_t id;
    struct tag_copy copy;
    if (!fields_known(entry, FIELD_NAMES(KNOWN_FIELDS), error) || !field_device_id(entry, "id", &id, error) ||
        !load_enrolled(db, "id", id, &copy, error))
        return false;
    bool is_changed = change(db, enrolment, entry, &copy.record, error);
    free_copy(&copy);
    return is_changed;
}

static bool move_link(struct db *db, struct enrolment *enrolment, const struct tag_record *old,
                      const struct tag_record *successor, struct error *error)
{
    if (!old->settings.sku)
        return FAIL(error, ERROR_CONFLICT, "tag %s is not linked, so it has nothing to hand over",
                    device_id_format(old->id).digits);
    struct tag_settings settings = successor->settings;
    settings.sku = old->settings.sku;
    settings.template = old->settings.template;
    settings.rotation = old->settings.rotation;
    if (old->settings.location)
        settings.location = old->settings.location;
    settings.storage = false;
    /* The successor first, so that it takes over the updates that the old tag is holding up. */
    configure(db, enrolment, successor, &settings);

    /* The old tag may be dead, so this update does not wait for it. */
    settings = old->settings;
    settings.sku = NULL;
    storage_tag_configure(db, enrolment->update, old->id, &settings, enrolment->now);
    storage_tag_supersede_updates(db, old->id, 0, enrolment->now);
    return true;
}

bool enrolment_replace(struct db *db, struct enrolment *enrolment, uint64_t id, uint64_t successor,
                       struct error *error)
{
    struct tag_copy old = {0};
    struct tag_copy new = {0};
    if (id == successor)
        return FAIL(error, ERROR_INVALID, "with: a tag cannot replace itself");
    bool is_replaced = load_enrolled(db, "id", id, &old, error) &&
                       load_enrolled(db, "with", successor, &new, error) &&
                       move_link(db, enrolment, &old.record, &new.record, error);
    free_copy(&old);
    free_copy(&new);
    return is_replaced;
}
