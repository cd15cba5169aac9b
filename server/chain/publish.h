/* Publishing at head office. Every call blocks. */
#pragma once

#include "server/chain/head_office.h"
#include "server/chain/published.h"

/* The caller owns it. Set the first group, whose pointers are borrowed, and leave the rest zero. End with
 * published_close() on `published`. */
struct publisher {
    struct head_office *office;
    struct published published; /* Its `store` is where the messages go. */
    const char *currency;       /* That the messages name, or NULL. */
    bool dry_run;

    uint64_t sequence; /* Of the last message sent. */
};

/* Brings `published` up to date. */
bool publisher_read(struct publisher *publisher, struct error *error);

/* The most bytes that the server takes in a body. */
bool publisher_body_limit(struct publisher *publisher, size_t *limit, struct error *error);

/* Sends one message, which the stream stores once however often it is tried. NULL is an empty body. */
bool publisher_send(struct publisher *publisher, const char *topic, const json_t *body, struct error *error);

/* Call after the last message. The copy must have seen those, or it could not tell if the stream lost them. A
 * failure here undoes nothing, so it is not reported. */
void publisher_finish(struct publisher *publisher);
