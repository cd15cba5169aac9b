/* Writes what tags have reported and confirmed to the database, in batches. The same commits finish the
 * updates that waited for them, and raise the events "update.done" and "tag.fault". For the loop's thread. */
#pragma once

#include "server/base/map.h"
#include "server/delivery/tag.h"

struct fault {
    uint64_t tag_id;
    enum tag_reason reason;
};

struct period_list {
    struct glass_period *items;
    size_t count;
    size_t capacity;
};

struct report_writer {
    const struct map *tags; /* Every tag, by id; borrowed. */
    struct tag_queue unsaved;
    struct period_list ended_periods; /* Those that are not saved yet, oldest first. */
    struct fault *faults;             /* Those that no event has told of yet. */
    size_t fault_count;
    size_t fault_capacity;
    int64_t faults_at;         /* The earliest for the next "tag.fault". */
    int64_t write_at;          /* The earliest for the next write. */
    bool has_finished_updates; /* Some update waits for no label, and has yet to be marked as done. */
    bool is_writing;
};

void report_writer_init(struct report_writer *writer, const struct map *tags);
void report_writer_free(struct report_writer *writer);

/* Has the tag's report saved soon. Withdraw a tag before it is freed. */
void report_writer_save(struct report_writer *writer, struct tag *tag);
void report_writer_withdraw(struct report_writer *writer, struct tag *tag);

/* Has the tag's period of one picture saved soon, if it has one, and leaves it with none. */
void report_writer_end_period(struct report_writer *writer, struct tag *tag);

/* The tag's glass shows this plan, so the updates up to the plan's revision stop waiting for it. A label
 * without its price satisfies none. The tag is marked as due once this is on the disk. */
void report_writer_record_shown(struct report_writer *writer, struct tag *tag, const struct plan *plan);

void report_writer_add_fault(struct report_writer *writer, uint64_t tag_id, enum tag_reason reason);

/* Call it after each commit, from a read on the loop. An update that covers no tag is finished at once. */
void report_writer_look_for_finished_updates(struct report_writer *writer, struct db *db);

/* Starts a write if one is due. Gives the time at which to call again. */
int64_t report_writer_run(struct delivery *delivery);

/* Writes all that is left, and every report that has changed. */
void report_writer_stop(struct delivery *delivery);
