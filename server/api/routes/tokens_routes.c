/* Listing, making and revoking API tokens. */
#include "server/api/api.h"
#include "server/auth/accounts.h"

#include <inttypes.h>

static json_t *list_tokens(struct api_request *request, struct db *db, struct error *error)
{
    struct page page;
    int64_t after = 0;
    if (!api_page_by_id(request, &page, &after, error))
        return NULL;
    int64_t total;
    json_t *tokens = storage_tokens(db, after, page.q, page.limit + 1, &total);
    return api_list_by(&page, tokens, total, "id");
}

static json_t *add_token(struct api_request *request, struct db *db, struct error *error)
{
    const json_t *body = api_json(request);
    const char *name = NULL;
    enum role role = ROLE_NONE;
    if (!fields_known(body, FIELD_NAMES("name", "role"), error) ||
        !field_text(body, "name", FIELD_REQUIRED, ACCOUNT_NAME_MAX, &name, error) ||
        !account_check_name(name, error) || !role_field(body, FIELD_REQUIRED, &role, error))
        return NULL;
    storage_emit(db, "tokens.changed", json_object());
    return account_add_token(db, name, role, error);
}

static void post_token(struct api_request *request)
{
    api_write(request, 201, add_token, NULL);
}

static json_t *revoke_token(struct api_request *request, struct db *db, struct error *error)
{
    int64_t id;
    if (!api_param_id(request, "id", &id, error))
        return NULL;
    if (!account_revoke_token(db, id)) {
        error_set(error, ERROR_NOT_FOUND, "id: there is no token %" PRId64, id);
        return NULL;
    }
    storage_emit(db, "tokens.changed", json_object());
    return json_null();
}

static void delete_token(struct api_request *request)
{
    api_write(request, 204, revoke_token, NULL);
}

const struct api_route tokens_routes[] = {
    {"GET", "/tokens", ROLE_ADMIN, .read = list_tokens},
    {"POST", "/tokens", ROLE_ADMIN, .handle = post_token, .body = BODY_JSON},
    {"DELETE", "/tokens/{id}", ROLE_ADMIN, .handle = delete_token},
    {0},
};
