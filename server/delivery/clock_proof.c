#include "server/delivery/clock_proof.h"

#include "server/base/device_id.h"
#include "server/base/log.h"
#include "server/catalog/clock.h"
#include "server/delivery/internal.h"
#include "server/storage/clock_evidence.h"

#include <inttypes.h>

/* Tags that have lost their access point are back within this long of each other, unless frames are lost. */
#define LONGEST_GATHERING_MS (2 * MINUTE_MS)

/* A system with no clock of its own may save the time only once an hour, and go on from there. A clock that
 * has gone back further has been corrected. */
#define MOST_LOST_AT_BOOT_MS (65 * MINUTE_MS)

/* A smaller step of a clock is within what witnesses allow for. */
#define SETTING_MS (2 * SECOND_MS)

/* A clock that has been set this close to the proven time has caught up. People set it by the minute. */
#define CAUGHT_UP_MS MINUTE_MS

/* The proven time is stored this often, and a further power cut goes on from there. */
#define SAVE_MS MINUTE_MS
/* After the database has failed. It is long enough not to fill the log. */
#define RETRY_MS (3 * SECOND_MS)

static void stop_gathering(struct clock_prover *prover)
{
    prover->is_gathering = false;
    prover->gathering_until_at = INT64_MAX;
}

static void forget_switch_times(struct tag *tag)
{
    for (size_t i = 0; i < COUNT_OF(tag->pictures); i++)
        tag->pictures[i].switch_time = 0;
    if (tag->outgoing)
        tag->outgoing->picture.switch_time = 0;
    tag->switched_time = 0;
    tag->is_clock_witness = false;
}

/* What was recorded by a clock that has since been set is wrong by as much. After a step back it would prove
 * a time that has not come, so the staged pictures are then sent again, under new generations. */
static void forget_evidence(struct delivery *delivery, bool went_back)
{
    struct clock_prover *prover = &delivery->clock_prover;
    size_t cursor = 0;
    for (struct tag *tag; (tag = map_next(&delivery->tag_table.tags, &cursor));) {
        tag->report.uptime = (struct uptime_reading){0};
        if (went_back)
            forget_switch_times(tag);
    }
    if (went_back) {
        prover->count = prover->counted = 0;
        stop_gathering(prover);
    }
    prover->forgets_uptimes = true;
    prover->forgets_switch_times |= went_back;
    prover->write_at = 0;
}

static void end_proof(struct clock_prover *prover)
{
    log_info("the system's clock counts again", "behind_seconds=%" PRId64, clock_raised_by() / SECOND_MS);
    clock_raise(0);
    prover->since = 0;
    prover->write_at = 0;
}

/* The thread may be held up between the readings, which must not look like a step of the clock. */
static int64_t offset_of(int64_t (*read_clock)(void))
{
    for (;;) {
        int64_t steady = clock_steady(), time = read_clock();
        if (clock_steady() - steady < SETTING_MS / 10)
            return time - steady;
    }
}

/* Whoever sets the clock back, and any time server, knows better than the tags. */
static void follow_system_clock(struct delivery *delivery)
{
    struct clock_prover *prover = &delivery->clock_prover;
    int64_t now = delivery->now.steady, system_offset = offset_of(clock_system);
    int64_t step = system_offset - prover->system_offset;
    prover->system_offset = system_offset;
    bool is_trusted = step < -SETTING_MS && now + system_offset >= CLOCK_EARLIEST_PLAUSIBLE;
    if (delivery->rules.clock_is_in_doubt || (prover->since != 0 && now >= prover->time_server_check_at)) {
        prover->time_server_check_at = now + SECOND_MS;
        is_trusted |= clock_has_time_server();
    }
    if (is_trusted) {
        prover->count = prover->counted = 0;
        stop_gathering(prover);
    }
    if (prover->since != 0 && (is_trusted || clock_raised_by() <= (step > SETTING_MS ? CAUGHT_UP_MS : 0)))
        end_proof(prover);

    int64_t wall_offset = offset_of(clock_now);
    step = wall_offset - prover->wall_offset;
    prover->wall_offset = wall_offset;
    if (llabs(step) > SETTING_MS && now + wall_offset >= CLOCK_EARLIEST_PLAUSIBLE)
        forget_evidence(delivery, step < 0);
}

static void weigh_witnesses(struct delivery *delivery)
{
    struct clock_prover *prover = &delivery->clock_prover;
    struct proven_time proven = clock_witnesses_prove(prover->witnesses, prover->count, prover->wall_offset);
    if (proven.offset == NO_EARLIEST)
        return;
    clock_raise(clock_steady() + proven.offset);
    prover->wall_offset = offset_of(clock_now);
    prover->since = prover->since ? prover->since : clock_now();
    prover->tag_id = proven.tag_id;
    prover->write_at = 0;
    log_warn("tags prove that the system's clock is behind, so the gateway goes by their time",
             "seconds=%" PRId64 " tag=%s", clock_raised_by() / SECOND_MS,
             device_id_format(proven.tag_id).digits);
}

bool clock_proof_review(struct delivery *delivery)
{
    struct clock_prover *prover = &delivery->clock_prover;
    follow_system_clock(delivery);
    bool has_news = clock_proof_has_news(prover);
    prover->counted = prover->count;
    if (delivery->now.steady >= prover->gathering_until_at ||
        (prover->is_gathering && has_news &&
         (prover->count >= prover->expected || clock_witnesses_suffice(prover->witnesses, prover->count))))
        stop_gathering(prover);

    bool ends_doubt = delivery->rules.clock_is_in_doubt && !prover->is_gathering;
    if (ends_doubt) {
        weigh_witnesses(delivery);
        delivery->rules.clock_is_in_doubt = false;
    }
    delivery_read_clock(delivery);
    return ends_doubt;
}

struct switch_lookup {
    const struct tag *tag;
    struct recorded_switches switches;
};

static bool look_up_switches(struct db *db, void *context, struct error *error)
{
    struct switch_lookup *lookup = context;
    const struct air_status *status = &lookup->tag->contact.status;
    (void)error;
    lookup->switches.current = storage_switch_time(db, lookup->tag->id, status->generation, status->check);
    lookup->switches.staged = storage_switch_time(db, lookup->tag->id, status->staged_generation, 0);
    return true;
}

static void hear_witness(struct delivery *delivery, struct tag *tag)
{
    struct clock_prover *prover = &delivery->clock_prover;
    struct switch_lookup lookup = {.tag = tag};
    storage_read_now(delivery->storage, look_up_switches, &lookup, NULL);
    struct clock_witness witness = clock_witness_of(tag, lookup.switches);
    prover->witnesses = xgrow(prover->witnesses, &prover->capacity, prover->count + 1, sizeof witness);
    prover->witnesses[prover->count++] = witness;
    tag->is_clock_witness = false;
    tag->switched_time = witness.switch_offset != NO_EARLIEST ? lookup.switches.current : 0;
    tag->switch_drift_ms = witness.switch_drift;
    tag->disputes_clock = clock_witness_disputes(&witness, prover->wall_offset);
    delivery->rules.clock_is_in_doubt |= tag->disputes_clock;
}

void clock_proof_record_status(struct delivery *delivery, struct tag *tag)
{
    struct clock_prover *prover = &delivery->clock_prover;
    const struct air_status *status = &tag->contact.status;
    if (prover->is_gathering && prover->gathering_until_at == INT64_MAX)
        prover->gathering_until_at =
            delivery->now.steady + earlier(delivery->rules.status_period_ms, LONGEST_GATHERING_MS);
    if (tag->is_clock_witness)
        hear_witness(delivery, tag);

    /* While the clock is in doubt the old reading is the better one, should the power fail again. */
    int64_t time = tag->contact.heard_at + prover->wall_offset;
    if (delivery->rules.clock_is_in_doubt || time < CLOCK_EARLIEST_PLAUSIBLE)
        return;
    if (tag->report.uptime.boot_id != status->boot_id)
        report_writer_save(&delivery->report_writer, tag);
    tag->report.uptime = (struct uptime_reading){time, status->uptime_s, status->boot_id};
}

/* A copy, since the database's writer reads it on its own thread. */
struct proof_write {
    struct clock_prover *prover;
    struct stored_clock_proof proof;
    bool forgets_uptimes;
    bool forgets_switch_times;
};

static bool write_proof(struct db *db, void *context, struct error *error)
{
    const struct proof_write *write = context;
    (void)error;
    storage_set_clock_proof(db, &write->proof);
    if (write->forgets_uptimes)
        storage_forget_uptimes(db);
    if (write->forgets_switch_times)
        storage_forget_switch_times(db);
    return true;
}

static void on_written(void *context, const struct error *error)
{
    struct proof_write *write = context;
    struct clock_prover *prover = write->prover;
    prover->is_writing = false;
    if (error) {
        log_error("cannot record what is known of the clock", "cause=%s", error->message);
        prover->forgets_uptimes |= write->forgets_uptimes;
        prover->forgets_switch_times |= write->forgets_switch_times;
        prover->write_at = clock_steady() + RETRY_MS;
    }
    free(write);
}

static void start_write(struct delivery *delivery)
{
    struct clock_prover *prover = &delivery->clock_prover;
    struct proof_write write = {prover,
                                {prover->since, delivery->now.wall, prover->tag_id},
                                prover->forgets_uptimes,
                                prover->forgets_switch_times};
    prover->forgets_uptimes = prover->forgets_switch_times = false;
    prover->write_at = prover->since != 0 ? delivery->now.steady + SAVE_MS : INT64_MAX;
    prover->is_writing = true;
    storage_write(delivery->storage, write_proof, on_written, xmemdup(&write, sizeof write));
}

int64_t clock_proof_run(struct delivery *delivery)
{
    const struct clock_prover *prover = &delivery->clock_prover;
    if (!prover->is_writing && delivery->now.steady >= prover->write_at)
        start_write(delivery);
    return earlier(prover->gathering_until_at, prover->is_writing ? INT64_MAX : prover->write_at);
}

void clock_proof_stop(struct delivery *delivery)
{
    if (delivery->clock_prover.write_at != INT64_MAX)
        start_write(delivery);
}

struct loading {
    struct delivery *delivery;
    struct stored_clock_proof proof;
    int64_t last_seen; /* The latest of any witness. */
};

static void expect_witness(void *context, uint64_t tag_id)
{
    struct loading *loading = context;
    struct tag *tag = tag_table_find(&loading->delivery->tag_table, tag_id);
    if (!tag)
        return;
    tag->is_clock_witness = true;
    loading->delivery->clock_prover.expected++;
    loading->last_seen = later(loading->last_seen, tag->report.last_seen);
}

static bool read_evidence(struct db *db, void *context, struct error *error)
{
    struct loading *loading = context;
    (void)error;
    loading->proof = storage_clock_proof(db);
    storage_clock_witnesses(db, expect_witness, loading);
    return true;
}

bool clock_proof_load(struct delivery *delivery, struct error *error)
{
    struct clock_prover *prover = &delivery->clock_prover;
    struct loading loading = {.delivery = delivery};
    *prover = (struct clock_prover){.gathering_until_at = INT64_MAX, .write_at = INT64_MAX};
    if (!storage_read_now(delivery->storage, read_evidence, &loading, error))
        return false;
    if (loading.proof.since != 0) {
        clock_raise(loading.proof.reached);
        prover->since = loading.proof.since;
        prover->tag_id = loading.proof.tag_id;
        prover->write_at = clock_steady() + SAVE_MS;
    }
    prover->system_offset = offset_of(clock_system);
    prover->wall_offset = offset_of(clock_now);
    delivery->rules.clock_is_in_doubt = prover->is_gathering = prover->expected > 0;

    delivery_read_clock(delivery);
    int64_t now = delivery->now.wall;
    if (now >= CLOCK_EARLIEST_PLAUSIBLE && now < loading.last_seen - MOST_LOST_AT_BOOT_MS)
        forget_evidence(delivery, true);
    clock_proof_review(delivery);
    return true;
}

void clock_proof_free(struct clock_prover *prover)
{
    clock_raise(0);
    free(prover->witnesses);
}
