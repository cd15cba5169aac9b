/* `inkrail token`: manages API tokens directly in the database. */
#include "server/auth/accounts.h"
#include "server/cli/command.h"
#include "server/cli/local.h"
#include "server/cli/table.h"

#include <limits.h>
#include <string.h>

struct token_change {
    const char *name;
    enum role role;
    json_t *token;
};

static json_t *all_tokens(struct db *db)
{
    int64_t total;
    return storage_tokens(db, 0, NULL, INT_MAX, &total);
}

static bool list_tokens(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    json_t *tokens = all_tokens(db);
    table_print(tokens, FIELD_NAMES("name", "role", "created_at", "last_used_at"));
    json_decref(tokens);
    return true;
}

static bool add_token(struct db *db, void *context, struct error *error)
{
    struct token_change *change = context;
    change->token = account_add_token(db, change->name, change->role, error);
    return change->token;
}

static bool revoke_token(struct db *db, void *context, struct error *error)
{
    const char *name = ((struct token_change *)context)->name;
    json_t *tokens = all_tokens(db);
    bool found = false;
    for (size_t i = 0; i < json_array_size(tokens) && !found; i++) {
        const json_t *token = json_array_get(tokens, i);
        found = strcasecmp(json_string_value(json_object_get(token, "name")), name) == 0 &&
                account_revoke_token(db, json_integer_value(json_object_get(token, "id")));
    }
    json_decref(tokens);
    return found || FAIL(error, ERROR_NOT_FOUND, "there is no token called \"%s\"", name);
}

static bool add_and_print(const struct flags *flags, struct token_change *change, struct error *error)
{
    bool ok = role_flag(flags, &change->role, error) && account_check_name(change->name, error) &&
              local_write(flags, add_token, change, error);
    if (ok)
        puts(json_string_value(json_object_get(change->token, "token")));
    json_decref(change->token);
    return ok;
}

static bool run(const struct flags *flags, struct error *error)
{
    const char *action = flags_argument(flags, 0);
    struct token_change change = {.name = flags_argument(flags, 1)};
    if (strcmp(action, "list") == 0 && !change.name)
        return local_write(flags, list_tokens, NULL, error);
    if (strcmp(action, "add") == 0 && change.name)
        return add_and_print(flags, &change, error);
    if (strcmp(action, "revoke") == 0 && change.name)
        return local_write(flags, revoke_token, &change, error);
    return FAIL(error, ERROR_USAGE, "expected list, or add or revoke with a NAME");
}

const struct command token_command = {
    .name = "token",
    .summary = "List, add and revoke API tokens",
    .arguments = "ACTION [NAME]",
    .help = "  list\n"
            "  add NAME --role ROLE       Prints the token, this once\n"
            "  revoke NAME\n\n"
            "Changes count at once, whether or not the gateway is running.",
    .min_arguments = 1,
    .max_arguments = 2,
    .flags = (const struct flag[]){DATA_FLAG, {"role", "ROLE", .help = "viewer, pricer or admin"}, {0}},
    .run = run,
};
