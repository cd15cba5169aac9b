/* One direction of a serial cable at 1 Mbaud, 8N1. A write takes only what there is room for. */
#pragma once

#include "sim/world/clock.h"

#define SIM_LINE_BYTE_US 10    /* Ten bits: start, eight of data, and stop. */
#define SIM_LINE_CAPACITY 4096 /* Bytes written and not yet read. */

/* Starts zeroed. Times are the caller's, and may be ahead of the clock. */
struct sim_line {
    /* Set by the reader, and called after each write so that it can set a timer. May be NULL. */
    void (*written)(void *context);
    void *context;
    uint64_t total_bytes;
    /* Private. */
    uint64_t idle_at; /* When the last byte written will have arrived. */
    size_t head;
    size_t count;
    uint8_t ring[SIM_LINE_CAPACITY];
};

size_t sim_line_room(const struct sim_line *line);

/* Both return the number of bytes moved. Only bytes that have arrived by `now` can be read. */
size_t sim_line_write(struct sim_line *line, uint64_t now, const uint8_t *bytes, size_t length);
size_t sim_line_read(struct sim_line *line, uint64_t now, uint8_t *bytes, size_t capacity);

/* A time by which `count` unread bytes, at least one, will have arrived; SIM_NEVER if there are fewer. */
uint64_t sim_line_arrival(const struct sim_line *line, size_t count);

/* Drops the unread bytes. */
void sim_line_clear(struct sim_line *line);
