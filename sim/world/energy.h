/* A tag's energy account: the time spent under each load, which is multiplied by the chip's current at 3 V
 * and 25 °C to give a charge. The struct starts zeroed and holds no other memory. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Each load's current is drawn on top of the sleep current, and loads that overlap add up. */
enum sim_load {
    SIM_LOAD_CPU,      /* Running, at 64 MHz. */
    SIM_LOAD_CRYSTAL,  /* The 32 MHz crystal starting, or running while the radio is off. */
    SIM_LOAD_RECEIVE,  /* From the start of ramp-up; includes the crystal. */
    SIM_LOAD_TRANSMIT, /* From the start of ramp-up, at 0 dBm; includes the crystal. */
    SIM_LOAD_FLASH,    /* A write or an erase. */
    SIM_LOAD_SPI,      /* A transfer to the panel, the CPU asleep. */
    SIM_LOAD_LED,
    SIM_LOAD_COUNT,
};

enum sim_chip_kind {
    SIM_NRF52811,
    SIM_NRF52832,
    SIM_NRF52840,
};

struct sim_energy {
    enum sim_chip_kind chip;
    bool dcdc;     /* The DC/DC converter is on; otherwise the less efficient LDO. */
    bool rc_clock; /* No 32 kHz crystal. */
    uint64_t microseconds[SIM_LOAD_COUNT];
};

static inline void sim_energy_add(struct sim_energy *energy, enum sim_load load, uint64_t microseconds)
{
    energy->microseconds[load] += microseconds;
}

/* As the simulator's API spells it. The text is static. */
const char *sim_load_name(enum sim_load load);

/* All in microcoulombs. The total is every load, and sleep for the whole of `elapsed_us`. */
double sim_energy_load_charge(const struct sim_energy *energy, enum sim_load load);
double sim_energy_sleep_charge(const struct sim_energy *energy, uint64_t elapsed_us);
double sim_energy_total_charge(const struct sim_energy *energy, uint64_t elapsed_us);
