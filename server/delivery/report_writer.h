/* Writes down, in batches, what tags have confirmed and reported, and raises the events that follow. */
#pragma once

#include "server/delivery/tag.h"

struct fault {
    uint64_t tag_id;
    enum tag_reason reason;
};

struct report_writer {
    struct tag_queue unsaved;
    struct fault *faults;
    size_t fault_count;
    size_t fault_capacity;
    int64_t faults_at;
    bool has_finished_updates;
    bool is_writing;
    int64_t write_at;
};

void report_writer_init(struct report_writer *report_writer);
void report_writer_free(struct report_writer *report_writer);

/* Has the tag's report saved. */
void report_writer_save(struct report_writer *report_writer, struct tag *tag);

/* The tag's glass shows this plan. */
void report_writer_settle(struct report_writer *report_writer, struct tag *tag, const struct plan *plan);

void report_writer_report_fault(struct report_writer *report_writer, uint64_t tag_id, enum tag_reason reason);
void report_writer_withdraw(struct report_writer *report_writer, struct tag *tag);

/* In a read job on the loop, after a commit. */
void report_writer_look_for_finished_updates(struct delivery *delivery, struct db *db);

/* Gives the time at which it next has something to do. */
int64_t report_writer_run(struct delivery *delivery);

/* Writes all that is left, and every report that has changed. */
void report_writer_stop(struct delivery *delivery);
