#include "server/auth/role.h"

#include <string.h>

static const char *const role_names[] = {"none", "viewer", "pricer", "admin", NULL};

const char *role_name(enum role role)
{
    return role_names[role];
}

enum role role_named(const char *name)
{
    enum role role = ROLE_ADMIN;
    while (role > ROLE_NONE && strcmp(role_names[role], name) != 0)
        role--;
    return role;
}

bool role_flag(const struct flags *flags, enum role *role, struct error *error)
{
    const char *name = flags_text(flags, "role");
    *role = name ? role_named(name) : ROLE_NONE;
    return *role != ROLE_NONE || FAIL(error, ERROR_USAGE, "--role: must be viewer, pricer or admin");
}

bool role_field(const json_t *object, enum field_need need, enum role *role, struct error *error)
{
    int index = -1;
    if (!field_choice(object, "role", need, role_names + ROLE_VIEWER, &index, error))
        return false;
    if (index >= 0)
        *role = ROLE_VIEWER + index;
    return true;
}
