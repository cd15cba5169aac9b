#include "sim/store/fault_injection.h"

#include <stdlib.h>
#include <string.h>

#include "proto/air/frame.h"
#include "sim/world/memory.h"
#include "sim/world/random.h"

#define HISTORY_FRAMES 1024 /* The most recent ones, from which replays are picked. */
#define DUPLICATE_DUE_IN 1
#define REORDER_DUE_IN 2

struct sim_recorded_frame {
    struct sim_frame frame;
    unsigned due_in; /* Replaces the Nth next frame of its type and address; 0 for none. */
};

const char *sim_air_fault_name(enum sim_air_fault fault)
{
    static const char *const names[SIM_AIR_FAULT_COUNT] = {"duplicate", "reorder", "replay", "alter",
                                                           "forge"};
    return names[fault];
}

static size_t history_length(const struct sim_fault_injection *fault_injection)
{
    return fault_injection->recorded < HISTORY_FRAMES ? fault_injection->recorded : HISTORY_FRAMES;
}

static bool should_inject(struct sim_fault_injection *fault_injection, enum sim_air_fault fault)
{
    return sim_random_bool(&fault_injection->random, fault_injection->probabilities[fault]);
}

static bool has_same_header(const struct sim_frame *a, const struct sim_frame *b)
{
    return memcmp(a->bytes, b->bytes, AIR_HEADER_BYTES) == 0;
}

static bool is_of_another_tag(const struct sim_frame *a, const struct sim_frame *b)
{
    return a->bytes[0] == b->bytes[0] && !has_same_header(a, b);
}

static bool is_join_or_status(const struct sim_frame *frame, const struct sim_frame *unused)
{
    enum air_frame_type type = air_frame_type(frame->bytes, frame->length);
    (void)unused;
    return type == AIR_JOIN || type == AIR_STATUS;
}

/* A random one of the frames in the history that match, or NULL if none does. */
static const struct sim_frame *
pick_from_history(struct sim_fault_injection *fault_injection, const struct sim_frame *like,
                  bool (*matches)(const struct sim_frame *, const struct sim_frame *))
{
    const struct sim_frame *chosen = NULL;
    for (size_t i = 0, seen = 0; i < history_length(fault_injection); i++)
        if (matches(&fault_injection->history[i].frame, like) &&
            sim_random(&fault_injection->random) % ++seen == 0)
            chosen = &fault_injection->history[i].frame;
    return chosen;
}

static void copy_body(struct sim_frame *frame, const struct sim_frame *from)
{
    frame->length = from->length;
    memcpy(frame->bytes + AIR_HEADER_BYTES, from->bytes + AIR_HEADER_BYTES, from->length - AIR_HEADER_BYTES);
}

static bool substitute_due_frame(struct sim_fault_injection *fault_injection, struct sim_frame *frame)
{
    for (size_t i = 0; i < history_length(fault_injection); i++) {
        struct sim_recorded_frame *old = &fault_injection->history[i];
        if (old->due_in && has_same_header(&old->frame, frame) && --old->due_in == 0) {
            copy_body(frame, &old->frame);
            return true;
        }
    }
    return false;
}

static void tamper(struct sim_fault_injection *fault_injection, struct sim_frame *frame)
{
    uint8_t *body = frame->bytes + AIR_HEADER_BYTES;
    size_t length = frame->length - AIR_HEADER_BYTES;
    const struct sim_frame *other;
    if (should_inject(fault_injection, SIM_REPLAY) &&
        (other = pick_from_history(fault_injection, frame, has_same_header)) != NULL) {
        copy_body(frame, other);
        fault_injection->injected[SIM_REPLAY]++;
    } else if (should_inject(fault_injection, SIM_ALTER)) {
        uint64_t bit = sim_random(&fault_injection->random) % (length * 8);
        body[bit / 8] ^= 1u << bit % 8;
        fault_injection->injected[SIM_ALTER]++;
    } else if (should_inject(fault_injection, SIM_FORGE)) {
        other = sim_random(&fault_injection->random) % 2
                    ? pick_from_history(fault_injection, frame, is_of_another_tag)
                    : NULL;
        if (other)
            copy_body(frame, other);
        else
            sim_random_bytes(&fault_injection->random, body, length);
        fault_injection->injected[SIM_FORGE]++;
    }
}

/* Any radio may send in a slot's contention period. Replaying there, near the slot's end, gets old frames
 * to the gateway even while their tags are silent. */
static void replay_in_contention(struct sim_fault_injection *fault_injection, struct sim_medium *medium,
                                 const struct sim_frame *beacon)
{
    const struct sim_frame *old = pick_from_history(fault_injection, NULL, is_join_or_status);
    if (!old)
        return;
    struct sim_frame copy = *old;
    copy.channel = beacon->channel;
    copy.start = beacon->start + (AIR_LAST_TICK - 2 * AIR_CONTENTION_TICKS) * AIR_TICK_US;
    sim_medium_inject(medium, &copy);
    fault_injection->injected[SIM_REPLAY]++;
}

static bool is_active(const struct sim_fault_injection *fault_injection)
{
    for (size_t i = 0; i < SIM_AIR_FAULT_COUNT; i++)
        if (fault_injection->probabilities[i] > 0)
            return true;
    return false;
}

bool sim_fault_injection_apply(struct sim_fault_injection *fault_injection, struct sim_medium *medium,
                               struct sim_frame *frame)
{
    if (air_frame_type(frame->bytes, frame->length) == AIR_BEACON) {
        if (should_inject(fault_injection, SIM_REPLAY))
            replay_in_contention(fault_injection, medium, frame);
        return true;
    }
    if (frame->length <= AIR_HEADER_BYTES)
        return true;
    struct sim_recorded_frame heard = {.frame = *frame};
    if (is_active(fault_injection) && !substitute_due_frame(fault_injection, frame)) {
        enum sim_air_fault delay = should_inject(fault_injection, SIM_REORDER) ? SIM_REORDER : SIM_DUPLICATE;
        if (delay == SIM_REORDER || should_inject(fault_injection, SIM_DUPLICATE)) {
            heard.due_in = delay == SIM_REORDER ? REORDER_DUE_IN : DUPLICATE_DUE_IN;
            fault_injection->injected[delay]++;
        } else {
            tamper(fault_injection, frame);
        }
    }
    /* Frames are recorded even with no fault switched on, so that a replay is possible as soon as one is. */
    if (!fault_injection->history)
        fault_injection->history = sim_allocate(HISTORY_FRAMES, sizeof *fault_injection->history);
    fault_injection->history[fault_injection->recorded++ % HISTORY_FRAMES] = heard;
    return heard.due_in != REORDER_DUE_IN; /* A reordered frame is heard only later. */
}

void sim_fault_injection_release(struct sim_fault_injection *fault_injection)
{
    free(fault_injection->history);
    *fault_injection = (struct sim_fault_injection){0};
}
