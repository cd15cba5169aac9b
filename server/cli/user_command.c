/* `inkrail user`: manages users directly in the database, which is the way back in after a forgotten
 * password. */
#include "server/auth/accounts.h"
#include "server/base/file.h"
#include "server/cli/command.h"
#include "server/cli/local.h"
#include "server/cli/table.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_PASSWORD_FILE_SIZE = 4096 /* Only the first line is used; anything larger is the wrong file. */
};

struct user_change {
    const char *name;
    enum role role;
    bool has_password;
    struct password password;
};

static bool list_users(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    int64_t total;
    json_t *users = storage_users(db, NULL, NULL, INT_MAX, &total);
    table_print(users, FIELD_NAMES("name", "role", "created_at"));
    json_decref(users);
    return true;
}

/* Releases `user`. */
static bool succeeded(json_t *user)
{
    bool ok = user;
    json_decref(user);
    return ok;
}

static bool add_user(struct db *db, void *context, struct error *error)
{
    struct user_change *change = context;
    return succeeded(account_add_user(db, change->name, change->role, &change->password, error));
}

static bool change_user(struct db *db, void *context, struct error *error)
{
    struct user_change *change = context;
    const struct password *password = change->has_password ? &change->password : NULL;
    return succeeded(account_change_user(db, change->name, change->role, password, NULL, error));
}

static bool delete_user(struct db *db, void *context, struct error *error)
{
    return account_delete_user(db, ((struct user_change *)context)->name, error);
}

static bool ask_twice(struct buffer *text, struct error *error)
{
    const char *typed = getpass("Password: ");
    buffer_add_text(text, typed ? typed : "");
    typed = getpass("The same again: ");
    return (typed && strcmp(typed, text->data) == 0) ||
           FAIL(error, ERROR_INVALID, "the two passwords differ");
}

static bool read_first_line(const char *path, struct buffer *text, struct error *error)
{
    if (!file_read(path ? path : "-", MAX_PASSWORD_FILE_SIZE, text, error))
        return false;
    buffer_truncate(text, strcspn(text->data, "\r\n"));
    return true;
}

static bool read_password(const struct flags *flags, struct user_change *change, struct error *error)
{
    const char *file = flags_text(flags, "password-file");
    struct buffer text = {0};
    unsigned rounds;
    change->has_password =
        password_rounds_flag(flags, &rounds, error) &&
        (!file && isatty(STDIN_FILENO) ? ask_twice(&text, error) : read_first_line(file, &text, error)) &&
        password_check(text.data, error);
    if (change->has_password)
        password_make(&change->password, text.data, rounds);
    buffer_free(&text);
    return change->has_password;
}

static bool run(const struct flags *flags, struct error *error)
{
    const char *action = flags_argument(flags, 0);
    struct user_change change = {.name = flags_argument(flags, 1)};
    if (strcmp(action, "list") == 0 && !change.name)
        return local_write(flags, list_users, NULL, error);
    if (strcmp(action, "add") == 0 && change.name)
        return role_flag(flags, &change.role, error) && account_check_name(change.name, error) &&
               read_password(flags, &change, error) && local_write(flags, add_user, &change, error);
    if (strcmp(action, "password") == 0 && change.name)
        return read_password(flags, &change, error) && local_write(flags, change_user, &change, error);
    if (strcmp(action, "role") == 0 && change.name)
        return role_flag(flags, &change.role, error) && local_write(flags, change_user, &change, error);
    if (strcmp(action, "delete") == 0 && change.name)
        return local_write(flags, delete_user, &change, error);
    return FAIL(error, ERROR_USAGE, "expected list, or add, password, role or delete with a NAME");
}

const struct command user_command = {
    .name = "user",
    .summary = "List, add, change and delete the dashboard's users",
    .arguments = "ACTION [NAME]",
    .help = "  list\n"
            "  add NAME --role ROLE\n"
            "  password NAME\n"
            "  role NAME --role ROLE\n"
            "  delete NAME\n\n"
            "A password is asked for on the terminal, or is the first line of standard input.\n"
            "Changes count at once, whether or not the gateway is running.",
    .min_arguments = 1,
    .max_arguments = 2,
    .flags =
        (const struct flag[]){
            DATA_FLAG,
            {"role", "ROLE", .help = "viewer, pricer or admin"},
            {"password-file", "FILE", .help = "Take the password from this file's first line"},
            PASSWORD_ROUNDS_FLAG,
            {0},
        },
    .run = run,
};
