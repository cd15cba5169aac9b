#include "sim/world/medium.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/world/memory.h"
#include "sim/world/random.h"

struct sim_transmission {
    struct sim_frame frame;
    struct sim_medium *medium;
    struct sim_radio *sender;
    struct sim_radio *receivers;
    struct sim_timer timer;
    struct sim_transmission *next, **link;
    uint64_t end;
    int8_t rssi;
    bool corrupted; /* By a collision, or because its sender stopped early. */
};

struct channel {
    struct sim_radio *listeners; /* Those that are not already receiving a frame. */
    struct sim_transmission *on_air;
};

struct sim_medium {
    struct sim_clock *clock;
    uint64_t random;
    struct sim_interference interference;
    struct sim_air_totals totals;
    sim_air_tap *tap;
    void *tap_context;
    struct sim_transmission *deferred; /* Not yet on the air, or sent where no radio can hear it. */
    struct channel channels[SIM_CHANNELS];
};

#define INJECTED_RSSI (-60) /* dBm; an ordinary signal, so that nothing gives the frame away. */

/* Radios and transmissions are in linked lists. `link` points at the pointer to the item, so an item can
 * be removed without knowing which list it is in. */
#define LIST_LEAVE(item)                                                                                     \
    do {                                                                                                     \
        if ((item)->link && (*(item)->link = (item)->next) != NULL)                                          \
            (item)->next->link = (item)->link;                                                               \
        (item)->link = NULL;                                                                                 \
    } while (0)

#define LIST_MOVE(item, head)                                                                                \
    do {                                                                                                     \
        LIST_LEAVE(item);                                                                                    \
        if (((item)->next = *(head)) != NULL)                                                                \
            (item)->next->link = &(item)->next;                                                              \
        *(head) = (item);                                                                                    \
        (item)->link = (head);                                                                               \
    } while (0)

static struct channel *channel_of(struct sim_medium *medium, uint8_t number)
{
    return &medium->channels[number % SIM_CHANNELS];
}

struct sim_medium *sim_medium_new(struct sim_clock *clock, uint64_t seed)
{
    struct sim_medium *medium = sim_allocate(1, sizeof *medium);
    medium->clock = clock;
    medium->random = seed;
    return medium;
}

static void free_transmissions(struct sim_medium *medium, struct sim_transmission *transmission)
{
    for (struct sim_transmission *next; transmission; transmission = next) {
        next = transmission->next;
        sim_timer_stop(medium->clock, &transmission->timer);
        free(transmission);
    }
}

void sim_medium_free(struct sim_medium *medium)
{
    for (size_t i = 0; i < SIM_CHANNELS; i++)
        free_transmissions(medium, medium->channels[i].on_air);
    free_transmissions(medium, medium->deferred);
    free(medium);
}

void sim_medium_set_interference(struct sim_medium *medium, struct sim_interference interference)
{
    medium->interference = interference;
}

void sim_medium_set_tap(struct sim_medium *medium, sim_air_tap *tap, void *context)
{
    medium->tap = tap;
    medium->tap_context = context;
}

struct sim_air_totals sim_medium_totals(const struct sim_medium *medium)
{
    return medium->totals;
}

/* Each radio is either in a fade or not: a two-state Markov process. It is sampled only when a frame
 * arrives, so the last state counts for less the longer ago it was drawn. */
static bool is_fading(struct sim_medium *medium, struct sim_radio *radio)
{
    double share = medium->interference.burst_loss;
    if (share <= 0 || share >= 1)
        return share >= 1;
    double elapsed_ms = (double)(medium->clock->now - radio->fade_checked) / SIM_MILLISECOND;
    double correlation = exp(-elapsed_ms / (medium->interference.burst_ms * (1 - share)));
    radio->fade_checked = medium->clock->now;
    radio->in_fade = sim_random_bool(&medium->random, share + (radio->in_fade - share) * correlation);
    return radio->in_fade;
}

static bool hears(struct sim_medium *medium, struct sim_radio *radio, const struct sim_radio *sender)
{
    if (radio->out_of_range || (sender && sender->format && radio->format && sender->format != radio->format))
        return false;
    bool lost = is_fading(medium, radio) || sim_random_bool(&medium->random, medium->interference.loss);
    medium->totals.lost += lost;
    return !lost;
}

static void end_transmission(void *context)
{
    struct sim_transmission *transmission = context;
    struct channel *channel = channel_of(transmission->medium, transmission->frame.channel);
    LIST_LEAVE(transmission);
    if (transmission->sender)
        transmission->sender->sending = NULL;
    for (struct sim_radio *radio; (radio = transmission->receivers);) {
        LIST_MOVE(radio, &channel->listeners);
        radio->receiving = NULL;
        radio->ended(radio->context, &transmission->frame, !transmission->corrupted,
                     radio->rssi < transmission->rssi ? radio->rssi : transmission->rssi);
    }
    free(transmission);
}

static void collide(struct sim_medium *medium, struct sim_transmission *transmission)
{
    medium->totals.collided += !transmission->corrupted;
    transmission->corrupted = true;
}

static void reach_listeners(struct sim_medium *medium, struct sim_transmission *transmission)
{
    struct channel *channel = channel_of(medium, transmission->frame.channel);
    for (struct sim_transmission *other = channel->on_air; other; other = other->next) {
        if (other->end > medium->clock->now) {
            collide(medium, other);
            collide(medium, transmission);
        }
    }
    LIST_MOVE(transmission, &channel->on_air);
    for (struct sim_radio *radio = channel->listeners, *next; radio; radio = next) {
        next = radio->next;
        if (!hears(medium, radio, transmission->sender))
            continue;
        LIST_MOVE(radio, &transmission->receivers);
        radio->receiving = transmission;
        if (radio->began)
            radio->began(radio->context, &transmission->frame);
    }
}

static void begin_transmission(struct sim_medium *medium, struct sim_transmission *transmission)
{
    const struct sim_radio *sender = transmission->sender;
    transmission->frame.start = medium->clock->now;
    bool audible = !medium->tap || medium->tap(medium->tap_context, sender, &transmission->frame);
    transmission->end = medium->clock->now + sim_air_time(transmission->frame.length);
    transmission->timer.fire = end_transmission;
    sim_timer_start(medium->clock, &transmission->timer, transmission->end);
    medium->totals.frames++;
    if (audible && !(sender && sender->out_of_range))
        reach_listeners(medium, transmission);
}

static void begin_when_free(void *context)
{
    struct sim_transmission *transmission = context;
    struct sim_medium *medium = transmission->medium;
    const struct sim_transmission *other = channel_of(medium, transmission->frame.channel)->on_air;
    if (other)
        sim_timer_start(medium->clock, &transmission->timer, other->end + 1);
    else
        begin_transmission(medium, transmission);
}

static struct sim_transmission *new_transmission(struct sim_medium *medium)
{
    struct sim_transmission *transmission = sim_allocate(1, sizeof *transmission);
    transmission->medium = medium;
    transmission->timer.context = transmission;
    LIST_MOVE(transmission, &medium->deferred);
    return transmission;
}

void sim_medium_inject(struct sim_medium *medium, const struct sim_frame *frame)
{
    struct sim_transmission *transmission = new_transmission(medium);
    transmission->frame = *frame;
    transmission->rssi = INJECTED_RSSI;
    transmission->timer.fire = begin_when_free;
    sim_timer_start(medium->clock, &transmission->timer, frame->start);
}

void sim_radio_off(struct sim_radio *radio)
{
    LIST_LEAVE(radio);
    radio->receiving = NULL;
    if (radio->sending) {
        if (radio->sending->end > radio->medium->clock->now)
            radio->sending->corrupted = true;
        radio->sending->sender = NULL;
        radio->sending = NULL;
    }
}

void sim_radio_listen(struct sim_radio *radio, uint8_t channel)
{
    sim_radio_off(radio);
    LIST_MOVE(radio, &channel_of(radio->medium, channel)->listeners);
}

uint64_t sim_radio_send(struct sim_radio *radio, uint8_t channel, const uint8_t *bytes, uint8_t length)
{
    sim_radio_off(radio);
    struct sim_transmission *transmission = new_transmission(radio->medium);
    transmission->frame.channel = channel;
    transmission->frame.length = length;
    memcpy(transmission->frame.bytes, bytes, length);
    transmission->sender = radio;
    transmission->rssi = radio->rssi;
    radio->sending = transmission;
    begin_transmission(radio->medium, transmission);
    return transmission->end;
}
