/* The roles of users and tokens, and their names. Safe on any thread; the names are static. */
#pragma once

#include "server/base/fields.h"
#include "server/base/flags.h"

/* Each role may do what those before it may. */
enum role {
    ROLE_NONE, /* A caller without valid credentials; a route that needs none. */
    ROLE_VIEWER,
    ROLE_PRICER,
    ROLE_ADMIN,
};

const char *role_name(enum role role);

/* ROLE_NONE for an unknown name. */
enum role role_named(const char *name);

/* These read the flag --role, and the field "role" in the manner of fields.h. Neither accepts "none". */
bool role_flag(const struct flags *flags, enum role *role, struct error *error);
bool role_field(const json_t *object, enum field_need need, enum role *role, struct error *error);
