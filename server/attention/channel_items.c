/* Access points that share a channel needlessly. If they hear each other, both stay online while their tags
 * fall silent. The gateway cannot tell whether they do, so sharing is not listed once no channel is left. */
#include "proto/air/radio.h"
#include "server/attention/sources.h"
#include "server/delivery/views.h"
#include "server/storage/access_points.h"

#include <stdio.h>

struct channel_use {
    struct delivery *delivery;
    int64_t now;
    unsigned users[UINT8_MAX + 1];
};

static void count_user(void *context, const struct access_point_record *record)
{
    struct channel_use *use = context;
    struct access_point_view view = delivery_view_access_point(use->delivery, record->id);
    /* One that has just lost its link counts too, so that the item does not come and go with that. */
    bool is_in_use = view.is_online || (view.tag_count > 0 && view.last_seen > use->now - MINUTE_MS);
    use->users[record->channel] += is_in_use && !view.is_wired_tag;
}

static bool count_users(struct db *db, void *use, struct error *error)
{
    (void)error;
    storage_access_points(db, count_user, use);
    return true;
}

static void add_items(struct attention_pass *pass)
{
    static const uint8_t defaults[] = AIR_DEFAULT_CHANNELS;
    struct channel_use use = {.delivery = pass->services->delivery, .now = pass->now};
    storage_read_now(pass->services->storage, count_users, &use, NULL);
    size_t unused = 0;
    while (unused < COUNT_OF(defaults) && use.users[defaults[unused]] > 0)
        unused++;
    for (unsigned channel = 0; unused < COUNT_OF(defaults) && channel < COUNT_OF(use.users); channel++) {
        if (use.users[channel] < 2)
            continue;
        char subject[16];
        snprintf(subject, sizeof subject, "channel %u", channel);
        struct attention_item *item = attention_add(
            pass->list, ATTENTION_ACCESS_POINT, subject,
            "%u access points share channel %u, which can silence their tags. Channel %u is free.",
            use.users[channel], channel, defaults[unused]);
        item->action = "Give each of them a channel of its own.";
        item->wait_ms = 3 * SECOND_MS; /* Two may be swapping their channels. */
    }
}

const struct attention_source channel_source = {.on_loop = add_items};
