#include "server/delivery/tag_state.h"

#include <stddef.h>

const char *const tag_state_names[] = {"unlinked", "pending", "shown", "held", "offline", "fault", NULL};

static const struct {
    const char *name;
    enum tag_state_kind state;
    const char *meaning;
} reasons[] = {[REASON_NONE] = {.state = STATE_SHOWN},
#define X(constant, name, state, meaning) [REASON_##constant] = {name, STATE_##state, meaning},
               TAG_REASONS(X)
#undef X
};

const char *reason_name(enum tag_reason reason)
{
    return reasons[reason].name;
}

const char *reason_meaning(enum tag_reason reason)
{
    return reasons[reason].meaning;
}

enum tag_state_kind reason_state(enum tag_reason reason)
{
    return reasons[reason].state;
}

bool reason_is_doubt(enum tag_reason reason)
{
    return reason != REASON_NONE && reason != REASON_PRODUCT_MISSING;
}
