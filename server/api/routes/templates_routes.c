/* Templates and their versions. Before one is saved, it is drawn with sample content to collect warnings. */
#include "server/api/routes/design.h"
#include "server/base/clock.h"
#include "server/base/number.h"
#include "server/render/template/binding.h"
#include "server/storage/audit.h"
#include "server/storage/templates.h"
#include "server/templates/lookup.h"
#include "server/templates/test_render.h"

#include <inttypes.h>
#include <string.h>

/* Version 0 is the built-in template. NULL when there is no such version. */
static json_t *document_of(struct db *db, const char *name, int64_t version)
{
    if (version)
        return storage_template_document(db, name, version);
    struct label_template *builtin = label_template_builtin(name);
    json_t *document = builtin ? json_deep_copy(label_template_document(builtin)) : NULL;
    label_template_release(builtin);
    return document;
}

static json_t *builtin_summary(const char *name)
{
    struct label_template *builtin = label_template_builtin(name);
    const char *description =
        json_string_value(json_object_get(label_template_document(builtin), "description"));
    json_t *summary = json_pack("{s:s, s:s, s:i, s:n, s:n}", "name", name, "description", description,
                                "version", 0, "updated_by", "updated_at");
    label_template_release(builtin);
    return summary;
}

static void complete_summary(json_t *summary, const json_t *tag_counts)
{
    const json_t *tags = json_object_get(tag_counts, json_string_value(json_object_get(summary, "name")));
    json_object_set_new(summary, "builtin",
                        json_boolean(json_integer_value(json_object_get(summary, "version")) == 0));
    json_object_set_new(summary, "tags", json_integer(json_integer_value(tags)));
}

static json_t *template_json(struct db *db, const char *name, int64_t version, struct error *error)
{
    json_t *document = document_of(db, name, version);
    if (!document) {
        error_set(error, ERROR_NOT_FOUND, "there is no template \"%s\"%s", name,
                  version ? " of that version" : "");
        return NULL;
    }
    json_t *template = version ? storage_template_summary(db, name, version) : builtin_summary(name);
    json_t *tag_counts = storage_template_tag_counts(db);
    complete_summary(template, tag_counts);
    json_decref(tag_counts);
    json_object_update_new(template, document);
    return template;
}

static json_t *list_templates(struct api_request *request, struct db *db, struct error *error)
{
    json_t *items = json_array(), *saved = storage_templates(db),
           *tag_counts = storage_template_tag_counts(db);
    for (const char *const *name = builtin_template_names; *name; name++) {
        int64_t version = storage_template_version(db, *name);
        json_array_append_new(items, version ? storage_template_summary(db, *name, version)
                                             : builtin_summary(*name));
    }
    for (size_t i = 0; i < json_array_size(saved); i++) {
        json_t *summary = json_array_get(saved, i);
        if (!template_is_builtin(json_string_value(json_object_get(summary, "name"))))
            json_array_append(items, summary);
    }
    for (size_t i = 0; i < json_array_size(items); i++)
        complete_summary(json_array_get(items, i), tag_counts);
    json_decref(saved);
    json_decref(tag_counts);
    return design_list(request, items, "name", error);
}

static json_t *get_template(struct api_request *request, struct db *db, struct error *error)
{
    const char *name = api_param(request, "name");
    int64_t version = storage_template_version(db, name);
    if (!api_query_int(request, "version", 0, INT64_MAX, &version, error))
        return NULL;
    return template_json(db, name, version, error);
}

static json_t *list_versions(struct api_request *request, struct db *db, struct error *error)
{
    const char *name = api_param(request, "name");
    json_t *items = storage_template_versions(db, name);
    if (template_is_builtin(name))
        json_array_append_new(items, builtin_summary(name));
    if (json_array_size(items) > 0)
        return design_list(request, items, "updated_by", error);
    json_decref(items);
    error_set(error, ERROR_NOT_FOUND, "there is no template \"%s\"", name);
    return NULL;
}

struct template_upload {
    int64_t replaces; /* The version that If-Match names, or -1. */
    json_t *warnings;
    struct error refusal;
};

static void free_upload(void *upload)
{
    json_decref(((struct template_upload *)upload)->warnings);
}

static bool try_template(struct db *db, void *request, struct error *error)
{
    struct template_upload *upload = api_state(request, sizeof *upload);
    struct label_template *template = template_from_document(db, api_json(request), error);
    if (!template)
        return false;
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    struct label_store store = design_store(&settings);
    upload->warnings = template_test_render(db, api_param(request, "name"), template, &store, clock_now());
    label_template_release(template);
    return true;
}

/* Never fails, so that save_after_trial() gets to send a refusal, with its place in the template. */
static bool try_in_pool(struct api_request *request, struct error *error)
{
    (void)error;
    struct template_upload *upload = api_state(request, sizeof *upload);
    storage_read_now(api_context(request)->storage, try_template, request, &upload->refusal);
    return true;
}

static json_t *write_template(struct api_request *request, struct db *db, struct error *error)
{
    const struct template_upload *upload = api_state(request, sizeof *upload);
    const char *name = api_param(request, "name");
    int64_t version = storage_template_version(db, name);
    if (upload->replaces >= 0 && upload->replaces != version) {
        error_set(error, ERROR_PRECONDITION, "If-Match: the template is now at version %" PRId64, version);
        return NULL;
    }
    struct edit edit = design_edit(request, db);
    int64_t update = template_save(&edit, name, api_json(request), error);
    storage_audit(db, "template.saved", name, "version %" PRId64, storage_template_version(db, name));
    json_t *answer = update ? template_json(db, name, storage_template_version(db, name), error) : NULL;
    json_object_update_new(
        answer, json_pack("{s:I, s:O}", "update", (json_int_t)update, "warnings", upload->warnings));
    return answer;
}

static void publish_change(struct api_request *request, json_t *answer)
{
    (void)answer;
    events_publish(api_context(request)->events, "templates.changed",
                   json_pack("{s:s}", "name", api_param(request, "name")));
}

static void save_after_trial(struct api_request *request)
{
    const struct template_upload *upload = api_state(request, sizeof *upload);
    if (upload->refusal.kind != ERROR_NONE)
        design_fail(request, &upload->refusal);
    else
        api_write(request, 200, write_template, publish_change);
}

static bool parse_if_match(const char *header, int64_t *version, struct error *error)
{
    *version = -1;
    if (!header)
        return true;
    size_t length = strlen(header);
    bool quoted = length >= 2 && header[0] == '"' && header[length - 1] == '"';
    char *digits = quoted ? xstrndup(header + 1, length - 2) : xstrdup(header);
    bool valid = number_parse(digits, 0, INT64_MAX, version);
    free(digits);
    return valid || FAIL(error, ERROR_INVALID, "If-Match: must be the number of a version");
}

static void put_template(struct api_request *request)
{
    struct template_upload *upload = api_state(request, sizeof *upload);
    struct error error;
    api_defer(request, free_upload, upload);
    if (design_name_check(api_param(request, "name"), &error) &&
        parse_if_match(api_header(request, "If-Match"), &upload->replaces, &error))
        api_work(request, try_in_pool, save_after_trial);
    else
        api_fail(request, &error);
}

static json_t *remove_template(struct api_request *request, struct db *db, struct error *error)
{
    struct edit edit = design_edit(request, db);
    int64_t update = template_delete(&edit, api_param(request, "name"), error);
    storage_audit(db, "template.deleted", api_param(request, "name"), NULL);
    return update ? json_pack("{s:I}", "update", (json_int_t)update) : NULL;
}

static void delete_template(struct api_request *request)
{
    api_write(request, 200, remove_template, publish_change);
}

static json_t *name_and_description(const char *name, const char *description)
{
    return json_pack("{s:s, s:s}", "name", name, "description", description);
}

static void get_fields(struct api_request *request)
{
    json_t *fields = json_array();
    for (size_t i = 0; binding_field_at(i); i++)
        json_array_append_new(
            fields, name_and_description(binding_field_at(i)->name, binding_field_at(i)->description));
    api_reply(
        request, 200,
        json_pack(
            "{s:o, s:[ooooooooo]}", "fields", fields, "conditions", name_and_description("offer", "On offer"),
            name_and_description("loose", "Sold loose"), name_and_description("markdown", "Marked down"),
            name_and_description("card_price", "Has a card price"),
            name_and_description("multi_buy", "Has a multi-buy"),
            name_and_description("conditional_price", "Has a card price or a multi-buy"),
            name_and_description("sold_out", "Sold out"), name_and_description("red", "The glass has red"),
            name_and_description("yellow", "The glass has yellow")));
}

const struct api_route templates_routes[] = {
    {"GET", "/templates", ROLE_VIEWER, .read = list_templates},
    {"GET", "/templates/{name}", ROLE_VIEWER, .read = get_template},
    {"PUT", "/templates/{name}", ROLE_ADMIN, .handle = put_template, .body = BODY_JSON},
    {"DELETE", "/templates/{name}", ROLE_ADMIN, .handle = delete_template},
    {"GET", "/templates/{name}/versions", ROLE_VIEWER, .read = list_versions},
    {"GET", "/template-fields", ROLE_VIEWER, .handle = get_fields},
    {0},
};
