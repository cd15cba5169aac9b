/* The radio medium: the 2.4 GHz band at 2 Mbit/s. Every radio in range hears every other. Frames that
 * overlap on a channel are all corrupted, even if one is much stronger. All calls act at the clock's
 * `now`. */
#pragma once

#include "sim/world/clock.h"

#define SIM_CHANNELS 101  /* 2400 to 2500 MHz, as an nRF52 can be tuned. */
#define SIM_AIR_BYTE_US 4 /* Eight bits at 2 Mbit/s. */
/* A byte of preamble and four of address come first; then a length byte, the frame and a CRC of three
 * bytes. These are not taken from proto/, so that a mistake there shows up in tests. */
#define SIM_AIR_ADDRESS_BYTES 5
#define SIM_AIR_OVERHEAD_BYTES 9

/* Microseconds on the air, for a frame of `length` bytes. */
static inline uint64_t sim_air_time(size_t length)
{
    return (length + SIM_AIR_OVERHEAD_BYTES) * SIM_AIR_BYTE_US;
}

struct sim_frame {
    uint64_t start; /* When its first bit was on the air. */
    uint8_t channel;
    uint8_t length;
    uint8_t bytes[255];
};

/* Frame loss other than by collision. It is drawn separately for each receiver. */
struct sim_interference {
    double loss; /* The probability that a frame is missed. */
    /* A radio spends this share of the time in fades, in which it hears nothing. */
    double burst_loss;
    double burst_ms; /* The mean length of a fade. */
};

/* One transceiver. Its owner zeroes it, sets the public members, and turns it off before freeing it. */
struct sim_radio {
    struct sim_medium *medium;
    void *context;
    /* A frame has begun, and the radio hears no other until `ended`. May be NULL. It must not call the
     * medium's functions. */
    void (*began)(void *context, const struct sim_frame *frame);
    /* The frame's last bit has arrived; `intact` says whether its CRC is good. The radio goes on
     * listening, unless the callback sends or turns it off. `frame` is valid during the call. */
    void (*ended)(void *context, const struct sim_frame *frame, bool intact, int8_t rssi);
    /* A hash of the address, whitening and CRC settings. Radios with different ones do not hear each
     * other; 0 matches any. */
    uint32_t format;
    int8_t rssi; /* dBm. A frame is received at the lower of the sender's and the receiver's. */
    bool out_of_range;

    /* Private. */
    struct sim_radio *next, **link;
    struct sim_transmission *receiving, *sending;
    uint64_t fade_checked;
    bool in_fade;
};

/* Called as each frame begins, to count or change it. The changed frame is received with a good CRC. If it
 * returns false, no radio hears the frame. `sender` is NULL for a frame from sim_medium_inject. */
typedef bool sim_air_tap(void *context, const struct sim_radio *sender, struct sim_frame *frame);

struct sim_air_totals {
    uint64_t frames;
    uint64_t collided;
    uint64_t lost; /* Counted for each receiver. */
};

/* The clock must outlive the medium, and the medium its radios. */
struct sim_medium *sim_medium_new(struct sim_clock *clock, uint64_t seed);
void sim_medium_free(struct sim_medium *medium);
void sim_medium_set_interference(struct sim_medium *medium, struct sim_interference interference);
/* There is one tap; NULL removes it. */
void sim_medium_set_tap(struct sim_medium *medium, sim_air_tap *tap, void *context);
struct sim_air_totals sim_medium_totals(const struct sim_medium *medium);

/* Sends a copy of a frame without a radio, as soon after `frame->start` as its channel is free. */
void sim_medium_inject(struct sim_medium *medium, const struct sim_frame *frame);

/* Hears the frames whose first bit comes from now on. */
void sim_radio_listen(struct sim_radio *radio, uint8_t channel);

/* Stops listening, copies the frame and puts its first bit on the air. Returns when its last will leave. */
uint64_t sim_radio_send(struct sim_radio *radio, uint8_t channel, const uint8_t *bytes, uint8_t length);

/* Drops a frame being received, and cuts short one whose last bit has not left. */
void sim_radio_off(struct sim_radio *radio);
