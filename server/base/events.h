/* The in-process event bus, which feeds GET /events. Only for the loop's thread. Start from {0}; there is
 * nothing to free. An event that must reach webhooks is raised inside its commit instead: see
 * storage_emit(). */
#pragma once

#include <jansson.h>

/* The subscriber owns this, and keeps it alive until it unsubscribes. `data` is lent for the call. */
struct event_listener {
    void (*notify)(void *context, const char *type, const json_t *data);
    void *context;
    struct event_listener *next;
};

struct events {
    struct event_listener *listeners;
};

void events_subscribe(struct events *events, struct event_listener *listener);
void events_unsubscribe(struct events *events, struct event_listener *listener);

/* Calls every listener before it returns. `type` is like "tag.changed". Takes the reference to `data`, an
 * object with nothing in it that the role `viewer` may not see. Every dashboard gets every event, so
 * publish a bulk change once, not once for each item. */
void events_publish(struct events *events, const char *type, json_t *data);
