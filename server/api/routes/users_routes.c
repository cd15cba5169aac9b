/* Listing, adding, changing and deleting users. */
#include "server/api/request.h"
#include "server/api/routes/password_api.h"

#include <string.h>

struct user_edit {
    const char *name;
    enum role role;
    const char *password;
    const char *current_password;
    struct password hashed;
    struct verified verified;
};

static struct user_edit *change_of(struct api_request *request)
{
    return api_state(request, sizeof(struct user_edit));
}

/* Returns `answer`. If that is NULL the job fails, and the event is dropped with it. */
static json_t *emit_change(struct db *db, json_t *answer)
{
    storage_emit(db, "users.changed", json_object());
    return answer;
}

static json_t *list_users(struct api_request *request, struct db *db, struct error *error)
{
    struct page page;
    if (!api_page(request, &page, error))
        return NULL;
    if (page.after && !account_check_name(page.after, NULL)) {
        page_refuse_cursor(error);
        return NULL;
    }
    int64_t total;
    json_t *users = storage_users(db, page.after, page.q, page.limit + 1, &total);
    return api_list_by(&page, users, total, "name");
}

static json_t *get_user(struct api_request *request, struct db *db, struct error *error)
{
    json_t *user = storage_user(db, api_param(request, "name"));
    if (!user)
        error_set(error, ERROR_NOT_FOUND, "name: there is no user called \"%.100s\"",
                  api_param(request, "name"));
    return user;
}

static bool parse_role_and_password(const json_t *body, enum field_need need, struct user_edit *change,
                                    struct error *error)
{
    return role_field(body, need, &change->role, error) &&
           field_text(body, "password", need, PASSWORD_MAX_BYTES, &change->password, error) &&
           (!change->password || password_check(change->password, error));
}

static json_t *add_user(struct api_request *request, struct db *db, struct error *error)
{
    struct user_edit *change = change_of(request);
    return emit_change(db, account_add_user(db, change->name, change->role, &change->hashed, error));
}

static void write_new_user(struct api_request *request)
{
    api_write(request, 201, add_user, NULL);
}

static void post_user(struct api_request *request)
{
    const json_t *body = api_json(request);
    struct user_edit *change = change_of(request);
    struct error error;
    if (fields_known(body, FIELD_NAMES("name", "role", "password"), &error) &&
        field_text(body, "name", FIELD_REQUIRED, ACCOUNT_NAME_MAX, &change->name, &error) &&
        account_check_name(change->name, &error) &&
        parse_role_and_password(body, FIELD_REQUIRED, change, &error))
        api_hash_password(request, change->password, &change->hashed, write_new_user);
    else
        api_fail(request, &error);
}

static json_t *change_user(struct api_request *request, struct db *db, struct error *error)
{
    struct user_edit *change = change_of(request);
    const struct password *password = change->password ? &change->hashed : NULL;
    return emit_change(db, account_change_user(db, change->name, change->role, password,
                                               request->caller.secret_hash, error));
}

static void write_change(struct api_request *request)
{
    api_write(request, 200, change_user, NULL);
}

static void hash_then_write_change(struct api_request *request)
{
    struct user_edit *change = change_of(request);
    if (change->password)
        api_hash_password(request, change->password, &change->hashed, write_change);
    else
        write_change(request);
}

/* Everyone may change their own password, if they know the old one. All else is for administrators. */
static bool parse_change(struct api_request *request, struct user_edit *change, struct error *error)
{
    const json_t *body = api_json(request);
    change->name = api_param(request, "name");
    bool is_own = request->caller.user && strcasecmp(request->caller.name, change->name) == 0;
    if (api_role(request) != ROLE_ADMIN && (!is_own || json_object_get(body, "role")))
        return FAIL(error, ERROR_FORBIDDEN, "only an administrator can change a role or another user");
    return fields_known(body, FIELD_NAMES("role", "password", "current_password"), error) &&
           parse_role_and_password(body, FIELD_OPTIONAL, change, error) &&
           (!is_own || !change->password ||
            field_text(body, "current_password", FIELD_REQUIRED, PASSWORD_MAX_BYTES,
                       &change->current_password, error));
}

static void patch_user(struct api_request *request)
{
    static const struct error wrong = {
        .kind = ERROR_INVALID, .message = "current_password: is wrong", .field = "current_password"};
    struct user_edit *change = change_of(request);
    struct error error;
    if (!parse_change(request, change, &error))
        api_fail(request, &error);
    else if (change->current_password)
        api_verify_password(request, change->name, change->current_password, &change->verified, &wrong,
                            hash_then_write_change);
    else
        hash_then_write_change(request);
}

static json_t *remove_user(struct api_request *request, struct db *db, struct error *error)
{
    return account_delete_user(db, api_param(request, "name"), error) ? emit_change(db, json_null()) : NULL;
}

static void delete_user(struct api_request *request)
{
    api_write(request, 204, remove_user, NULL);
}

const struct api_route users_routes[] = {
    {"GET", "/users", ROLE_ADMIN, .read = list_users},
    {"POST", "/users", ROLE_ADMIN, .handle = post_user, .body = BODY_JSON},
    {"GET", "/users/{name}", ROLE_ADMIN, .read = get_user},
    {"PATCH", "/users/{name}", ROLE_VIEWER, .handle = patch_user, .body = BODY_JSON},
    {"DELETE", "/users/{name}", ROLE_ADMIN, .handle = delete_user},
    {0},
};
