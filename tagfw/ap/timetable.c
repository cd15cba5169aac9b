#include "tagfw/ap/timetable.h"

/* An unanswered grant is repeated in this many following slots, without using up a try. A tag that missed its
 * beacon listens to the next ones, so it is likely to hear them. */
#define QUICK_RETRY_SLOTS 2u

struct planner {
    struct timetable *timetable;
    struct jobs *jobs;
    struct peer *peer;
    unsigned ticks_left;
    uint8_t counts[LINK_PRIORITIES];
    struct job *candidates[LINK_PRIORITIES][AIR_MAX_GRANTS];
};

static bool has_passed(uint32_t slot, uint32_t now)
{
    return (int32_t)(now - slot) > 0;
}

static bool is_own_slot(const struct timetable *timetable, const struct job *job)
{
    return ((job->address ^ timetable->slot) & ((1u << timetable->cycle_log2) - 1)) == 0;
}

/* Ends a job that is out of time or tries, reports one that has ended, or lists one that can be served in
 * this slot. True frees the job. */
static bool consider(void *context, struct job *job)
{
    struct planner *planner = context;
    uint32_t slot = planner->timetable->slot;
    bool awake = !has_passed(job->awake_until, slot);
    if (job->state != JOB_ENDED && (has_passed(job->expires, slot) || (job->tries == 0 && !awake)))
        jobs_end(planner->jobs, job, LINK_UNANSWERED, slot);

    if (job->state == JOB_ENDED) {
        if (peer_room(planner->peer) < 2 * PEER_MESSAGE_BYTES) /* Leaves room for a heartbeat. */
            return false;
        peer_send_done(planner->peer, job->id, (enum link_result)job->result);
        return true;
    }
    uint8_t *count = &planner->counts[job->priority];
    if (job->state == JOB_READY && (awake || is_own_slot(planner->timetable, job)) && *count < AIR_MAX_GRANTS)
        planner->candidates[job->priority][(*count)++] = job;
    return false;
}

static unsigned grant_ticks(const struct job *job, unsigned fragment)
{
    if (job_is_poll(job))
        return AIR_STATUS_TICKS;
    uint32_t us = air_time_us(AIR_DATA_HEADER_BYTES + job_fragment_length(job, fragment)) +
                  air_time_us(AIR_ACK_BYTES) + 2 * AIR_TURNAROUND_US;
    return (us + AIR_TICK_US - 1) / AIR_TICK_US;
}

static bool add_grant(struct planner *planner, struct job *job, unsigned fragment)
{
    struct timetable *timetable = planner->timetable;
    unsigned ticks = grant_ticks(job, fragment);
    if (timetable->count == AIR_MAX_GRANTS || ticks > planner->ticks_left)
        return false;
    planner->ticks_left -= ticks;
    unsigned at = timetable->count++;
    if (!job_is_poll(job)) { /* Data goes before the polls. */
        for (; at > timetable->data_count; at--)
            timetable->jobs[at] = timetable->jobs[at - 1];
        timetable->data_count++;
    }
    timetable->jobs[at] = job;
    timetable->fragments[at] = (uint8_t)fragment;
    return true;
}

/* A tag that did not answer its last grant may be busy or out of range, so it gets only one fragment. */
static void add_grants(struct planner *planner, struct job *job)
{
    if (job_is_poll(job)) {
        add_grant(planner, job, 0);
        return;
    }
    for (unsigned fragment = job_fragment_count(job); fragment-- > 0;) {
        if (!(job->acknowledged >> fragment & 1) && (!add_grant(planner, job, fragment) || !job->answered))
            return;
    }
}

void timetable_plan(struct timetable *timetable, struct jobs *jobs, struct peer *peer, uint32_t slot,
                    uint8_t cycle_log2, unsigned reserved_ticks)
{
    timetable->slot = slot;
    timetable->cycle_log2 = cycle_log2;
    timetable->count = timetable->data_count = 0;
    struct planner planner = {timetable, jobs, peer,
                              .ticks_left = AIR_LAST_TICK - AIR_FIRST_GRANT_TICK - reserved_ticks};
    jobs_visit(jobs, slot, consider, &planner);

    /* Poll no more tags than the outbox has room to report. */
    size_t statuses = peer_room(peer) / PEER_MESSAGE_BYTES;
    for (unsigned priority = 0; priority < LINK_PRIORITIES; priority++) {
        for (unsigned i = 0; i < planner.counts[priority]; i++) {
            struct job *job = planner.candidates[priority][i];
            size_t polls = (size_t)(timetable->count - timetable->data_count);
            if (job->state == JOB_READY && (!job_is_poll(job) || polls < statuses))
                add_grants(&planner, job);
        }
    }

    unsigned tick = AIR_FIRST_GRANT_TICK;
    for (unsigned i = 0; i < timetable->count; i++) {
        struct job *job = timetable->jobs[i];
        job->answered = false;
        timetable->grants[i] = (struct air_grant){job->address, (uint8_t)tick};
        tick += grant_ticks(job, timetable->fragments[i]);
    }
    timetable->contention_tick = (uint8_t)tick;
}

bool timetable_record_answer(struct timetable *timetable, const struct jobs *jobs, unsigned index,
                             const uint8_t *frame, size_t length)
{
    struct job *job = timetable->jobs[index];
    if (job_is_poll(job)) {
        if (air_frame_type(frame, length) != AIR_STATUS || air_frame_address(frame) != job->address)
            return false;
    } else {
        struct air_ack ack;
        if (!air_read_ack(&ack, frame, length) || ack.address != job->address ||
            ack.sequence != jobs_sequence(jobs, job))
            return false;
        job->acknowledged = ack.received;
    }
    job->answered = true;
    return true;
}

void timetable_finish_slot(struct timetable *timetable, struct jobs *jobs)
{
    uint32_t slot = timetable->slot;
    for (unsigned i = 0; i < timetable->count; i++) {
        struct job *job = timetable->jobs[i];
        if (i > 0 && job == timetable->jobs[i - 1])
            continue;
        unsigned all = (1u << job_fragment_count(job)) - 1;
        if (job->answered && (job->acknowledged & all) == all) {
            jobs_end(jobs, job, LINK_DELIVERED, slot);
        } else if (job->answered) {
            job->awake_until = slot + AP_AWAKE_SLOTS;
        } else if (is_own_slot(timetable, job) && job->tries > 0) {
            job->tries--;
            if (has_passed(job->awake_until, slot + QUICK_RETRY_SLOTS))
                job->awake_until = slot + QUICK_RETRY_SLOTS;
        }
    }
    timetable->count = timetable->data_count = 0;
}
