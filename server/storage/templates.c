#include "server/storage/templates.h"

#include "server/storage/db.h"

#define SUMMARY                                                                                              \
    "SELECT name, description, version, saved_by AS updated_by, saved_at AS \"updated_at:instant\""          \
    " FROM template_versions"

int64_t storage_template_edition(struct db *db, const char *name)
{
    return db_number(db, "SELECT edition FROM templates WHERE name = ?", db_text(name));
}

int64_t storage_template_version(struct db *db, const char *name)
{
    return db_number(db, "SELECT version FROM templates WHERE name = ?", db_text(name));
}

json_t *storage_template_document(struct db *db, const char *name, int64_t version)
{
    struct row *row = db_one(db, "SELECT document FROM template_versions WHERE name = ? AND version = ?",
                             db_text(name), db_int(version));
    return row ? json_loads(row_text(row, 0), 0, NULL) : NULL;
}

json_t *storage_template_summary(struct db *db, const char *name, int64_t version)
{
    struct row *row = db_one(db, SUMMARY " WHERE name = ? AND version = ?", db_text(name), db_int(version));
    return row ? row_json(row) : NULL;
}

json_t *storage_templates(struct db *db)
{
    return rows_json(db_query(db, SUMMARY " JOIN templates USING (name, version) ORDER BY name"));
}

json_t *storage_template_versions(struct db *db, const char *name)
{
    return rows_json(db_query(db, SUMMARY " WHERE name = ? ORDER BY version DESC", db_text(name)));
}

int64_t storage_template_count(struct db *db)
{
    return db_number(db, "SELECT count(*) FROM templates");
}

void storage_template_save(struct db *db, const char *name, const json_t *document, const char *author,
                           int64_t now, int kept)
{
    int64_t version =
        db_number(db, "SELECT max(version) FROM template_versions WHERE name = ?", db_text(name)) + 1;
    const char *description = json_string_value(json_object_get(document, "description"));
    char *text = json_dumps(document, JSON_COMPACT);
    db_run(db, "INSERT INTO template_versions VALUES (?, ?, ?, ?, ?, ?)", db_text(name), db_int(version),
           db_text(description ? description : ""), db_text(author), db_int(now), db_text(text));
    free(text);
    storage_template_delete(db, name);
    db_run(db, "INSERT INTO templates VALUES (?, ?, random() | 1)", db_text(name), db_int(version));
    db_run(db, "DELETE FROM template_versions WHERE name = ? AND version <= ?", db_text(name),
           db_int(version - kept));
}

void storage_template_add_asset(struct db *db, const char *name, const char *asset)
{
    db_run(db, "INSERT INTO template_assets VALUES (?, ?)", db_text(name), db_text(asset));
}

void storage_template_delete(struct db *db, const char *name)
{
    db_run(db, "DELETE FROM templates WHERE name = ?", db_text(name));
}

void storage_templates_prune(struct db *db, int64_t cutoff)
{
    db_run(db,
           "DELETE FROM template_versions WHERE saved_at < ? AND name NOT IN (SELECT name FROM templates)",
           db_int(cutoff));
}

void storage_template_uses(struct db *db, const char *name,
                           void (*visit)(void *context, const struct panel *panel, unsigned rotation),
                           void *context)
{
    struct row *row = db_query(db,
                               "SELECT DISTINCT panel, rotation FROM tags"
                               " WHERE coalesce(template, 'default') = ? AND sku IS NOT NULL",
                               db_text(name));
    while (db_next(row)) {
        const struct panel *panel = panel_by_id(row_text(row, 0));
        if (panel)
            visit(context, panel, (unsigned)row_int(row, 1));
    }
}

json_t *storage_template_tag_counts(struct db *db)
{
    json_t *counts = json_object();
    struct row *row = db_query(
        db, "SELECT coalesce(template, 'default'), count(*) FROM tags WHERE sku IS NOT NULL GROUP BY 1");
    while (db_next(row))
        json_object_set_new(counts, row_text(row, 0), json_integer(row_int(row, 1)));
    return counts;
}
