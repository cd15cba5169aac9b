/* An invented product, for previews and for checking a template. Its texts are static, and the store's are
 * borrowed. Safe on any thread. */
#pragma once

#include "server/render/label_content.h"

/* The kinds of label that a preview's `look` can ask for. */
enum look {
    LOOK_REGULAR,
    LOOK_OFFER,
    LOOK_LOOSE,
    LOOK_CARD_PRICE,
    LOOK_MULTI_BUY,
    LOOK_MARKDOWN,
    LOOK_ANCHOR_PRICE,
    LOOK_SOLD_OUT,
    LOOK_UNLINKED, /* Those before this one show a price. */
    LOOK_NO_PRICE,
};

/* By enum look; ends with NULL. */
extern const char *const look_names[];

struct label_content sample_content(const struct label_store *store, enum look look, int64_t now);

/* Changes any product's content to the given look, inventing the amounts that it lacks. Never use it for a
 * label that goes to a tag. */
void sample_restyle(struct label_content *content, enum look look, int64_t now);
