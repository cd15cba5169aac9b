/* Private to sim/chip: the state that the CPU, the bus and the peripherals share. Times are in nanoseconds
 * of true time, though the rest of the simulator counts microseconds.
 *
 * A peripheral schedules whatever it does later as an alarm. Alarms fire when the simulation's clock
 * reaches them. The CPU may run ahead of that clock, but not past the next alarm. */
#pragma once

#include <unicorn/unicorn.h>

#include "sim/chip/chip.h"

#define MICROSECOND UINT64_C(1000)
#define MILLISECOND (1000 * MICROSECOND)
#define SECOND (1000 * MILLISECOND)

#define RAM_START 0x20000000u
#define REGISTER_SPACE_BYTES 0x1000u /* The address space of one peripheral. */

struct chip;

enum peripheral_id {
    PERIPHERAL_CLOCK,
    PERIPHERAL_RADIO,
    PERIPHERAL_UARTE,
    PERIPHERAL_SPIM,
    PERIPHERAL_GPIOTE,
    PERIPHERAL_SAADC,
    PERIPHERAL_TIMER,
    PERIPHERAL_RTC,
    PERIPHERAL_TEMP,
    PERIPHERAL_RNG,
    PERIPHERAL_ECB,
    PERIPHERAL_WDT,
    PERIPHERAL_NVMC,
    PERIPHERAL_PPI,
    PERIPHERAL_P0,
    PERIPHERAL_P1,
    PERIPHERAL_SYSTEM,
    PERIPHERAL_FICR,
    PERIPHERAL_UICR,
    PERIPHERAL_POWER,
    PERIPHERAL_APPROTECT,
    PERIPHERAL_UNDOCUMENTED,
    PERIPHERAL_COUNT,
};

#define ONLY(chip_kind) (1u << (chip_kind))

struct register_model {
    const char *name; /* NULL for one that is not in Nordic's SVD files. */
    uint16_t offset;
    uint32_t reset; /* Its value after a reset. */
    uint8_t words;  /* Of an array; 0 means 1. */
    uint8_t chips;  /* ONLY(...) of each chip that has it; 0 means all. */
};

/* For a table row, where `constant` is the register's name and stands for its offset. */
#define NAMED(constant) .name = #constant, .offset = (constant)
#define REGISTERS(table) .registers = (table), .register_count = sizeof(table) / sizeof *(table)

/* One peripheral. The bus keeps the registers' values, and handles events and interrupts. `task` is called
 * when a task is triggered, and `written` after any other register has got its new value. A callback that
 * is not needed may be NULL. */
struct peripheral_model {
    const char *name;
    uint32_t base;
    const struct register_model *registers;
    size_t register_count;
    bool has_events; /* And so tasks, INTENSET and INTENCLR. */
    bool read_only;
    void (*reset)(struct chip *chip);
    void (*task)(struct chip *chip, uint32_t offset);
    void (*written)(struct chip *chip, uint32_t offset, uint32_t value);
    /* Brings the register's value up to date before it is read. */
    void (*reading)(struct chip *chip, uint32_t offset);
};

/* A peripheral's registers, indexed by offset / 4. */
struct peripheral {
    uint32_t values[REGISTER_SPACE_BYTES / 4];
    bool exists[REGISTER_SPACE_BYTES / 4];
    uint32_t events;     /* Those raised, each at its bit of INTENSET. */
    uint32_t interrupts; /* Those enabled. */
};

#define VALUE(chip, peripheral, offset) ((chip)->peripherals[peripheral].values[(offset) / 4])

enum alarm_id {
    ALARM_CRYSTAL,
    ALARM_SLOW_CLOCK,
    ALARM_CALIBRATION,
    ALARM_RTC,
    ALARM_WATCHDOG,
    ALARM_RADIO,
    ALARM_UART_RECEIVE,
    ALARM_UART_TRANSMIT,
    ALARM_SPIM,
    ALARM_BUSY,
    ALARM_BUTTON,
    ALARM_SAADC,
    ALARM_TEMP,
    ALARM_RNG,
    ALARM_ECB,
    ALARM_COUNT,
};

struct alarm {
    void (*fire)(struct chip *chip); /* NULL while it is not set. */
    uint64_t at;
};

struct cpu {
    uc_engine *engine;
    uc_context *reset_state;
    uint8_t *flash; /* A copy of the flash model's contents, for Unicorn to run from. */
    uint8_t *ram;
    struct basic_block *counted;
    uint64_t time;
    uint64_t stop_at; /* The run ends at the first basic peripheral from this time on; 0 ends it at once. */
    uint64_t stall;   /* Time spent waiting for the flash, added to `time` when the run ends. */
    uint32_t leftover_picoseconds;
    uint32_t instruction_picoseconds;
    uint32_t stale_address, stale_length; /* The range of `flash` that no longer matches the model. */
    bool asleep;
    bool stopped;     /* The run ended at `stop_at`, not at an instruction such as WFE. */
    bool event_latch; /* An event came while awake, so the next WFE returns at once. */
    uint32_t pending; /* A bit for each pending interrupt. */
};

/* What a reset clears, besides the registers. */
struct peripheral_state {
    struct {
        bool crystal_started, crystal_stable;
        bool slow_running, slow_is_rc, calibrated;
        uint64_t since; /* The slow clock had made `cycles` by then, and has run at `hertz` since. */
        double cycles, hertz;
    } clock;
    struct {
        bool running;
        uint64_t first_cycle, next_match;
    } rtc;
    struct {
        uint32_t packet; /* PACKETPTR, as it was at START. */
        uint8_t channel;
        bool receiving, sampled, intact;
        int8_t rssi;
        struct sim_frame frame;
    } radio;
    struct {
        struct transfer {
            bool running;
            uint8_t *memory;
            uint32_t left;
        } receive, transmit;
        uint64_t last_received;
    } uarte;
    struct {
        bool running;
        uint32_t count;
    } timer;
    struct {
        uint64_t out, last_pulse;
        /* The last levels of the PORT signal and of the panel's lines. `answer` is the bit that the panel
         * sent. */
        bool detect, supply, reset, select, clock, data_command, answer;
    } pins;
    bool adc_started;
};

struct chip {
    struct sim_device *device;
    struct sim_board board;
    struct sim_timer timer;
    bool powered;
    bool halted; /* By a violation or a planned power cut. */
    bool reset_wanted;
    bool button_down;
    uint64_t now; /* The time of the instruction or alarm being handled. */
    uint64_t reset_at;
    struct cpu cpu;
    struct alarm alarms[ALARM_COUNT];
    struct peripheral peripherals[PERIPHERAL_COUNT];
    struct peripheral_state state;
    struct {
        bool on;
        uint64_t since, leftover; /* `leftover` is what was left over when rounding down to microseconds. */
    } loads[SIM_LOAD_COUNT];
    struct sim_chip_counts counts;
};

/* chip.c */

/* Records a violation and halts the chip. Does nothing if it is halted already. */
void chip_violation(struct chip *chip, const char *format, ...) __attribute__((format(printf, 2, 3)));
void chip_request_reset(struct chip *chip);
/* Replaces any earlier alarm of that id. */
void chip_set_alarm(struct chip *chip, enum alarm_id id, uint64_t at, void (*fire)(struct chip *chip));
/* Sets an alarm for a peripheral that is busy for `duration`, and charges that time at the CPU's current. */
void chip_start_operation(struct chip *chip, enum alarm_id id, uint64_t duration,
                          void (*done)(struct chip *chip));
void chip_clear_alarm(struct chip *chip, enum alarm_id id);
bool chip_alarm_is_set(const struct chip *chip, enum alarm_id id);
/* Every callback from outside the chip starts with chip_enter, which sets `now` from the simulation's
 * clock, and ends with chip_leave, which sets the timer for what is due next. */
void chip_enter(struct chip *chip);
void chip_leave(struct chip *chip);
/* These add to the energy account: a load that stays on until it is switched off, and one of known length. */
void chip_set_load(struct chip *chip, enum sim_load load, bool on);
void chip_spend(struct chip *chip, enum sim_load load, uint64_t duration);

/* cpu.c */

/* Call cpu_close even if cpu_open fails. */
bool cpu_open(struct chip *chip);
void cpu_close(struct chip *chip);
void cpu_restart(struct chip *chip);
void cpu_run(struct chip *chip, uint64_t until);
/* Wakes the CPU from WFE, or makes its next WFE return at once. */
void cpu_signal_event(struct chip *chip);
void cpu_set_cache(struct chip *chip, bool on);
void cpu_stall(struct chip *chip, uint64_t duration);
/* Marks a range to be copied from the flash model when the run ends. */
void cpu_flash_changed(struct chip *chip, uint32_t address, uint32_t length);

/* bus.c */

/* Puts back the registers' reset values, except those of a running watchdog. */
void bus_reset(struct chip *chip);
uint32_t bus_read(struct chip *chip, uint32_t address, unsigned size);
void bus_write(struct chip *chip, uint32_t address, unsigned size, uint32_t value);
/* Raises an event, with its interrupt and its PPI channel. */
void bus_raise(struct chip *chip, enum peripheral_id peripheral, uint32_t event_offset);
uint32_t bus_interrupt_lines(const struct chip *chip);
/* The host's pointer to RAM for a DMA transfer. If any of it lies outside RAM, a violation and NULL. */
uint8_t *bus_dma(struct chip *chip, enum peripheral_id peripheral, uint32_t address, uint32_t length);
/* A violation if `count` does not fit in this many bits. */
void bus_check_count(struct chip *chip, enum peripheral_id peripheral, uint32_t count, unsigned bits);

/* The peripherals, and the functions by which they affect each other. */
extern const struct peripheral_model clock_model, power_model, rtc_model, wdt_model, radio_model, uarte_model,
    spim_model, gpiote_model, p0_model, p1_model, saadc_model, temp_model, rng_model, ecb_model, nvmc_model,
    timer_model, ppi_model, system_model, ficr_model, uicr_model, approtect_model, undocumented_model;

/* Cycles of the 32,768 Hz clock so far, and the time at which it will reach a given cycle. */
uint64_t clock_slow_cycles(const struct chip *chip);
uint64_t clock_slow_cycle_time(const struct chip *chip, uint64_t cycle);
/* Call it when the drift or the calibration has changed. */
void clock_update_rate(struct chip *chip);
/* A violation if the slow clock is started at a time when erratum 132 makes that fail. */
void clock_check_slow_start(struct chip *chip);
/* Call it when the crystal or the radio goes on or off: the radio's load includes the crystal's. */
void clock_update_load(struct chip *chip);
void rtc_set_alarm(struct chip *chip);
bool radio_is_on(const struct chip *chip);
bool spim_has_the_pins(const struct chip *chip);
/* A write by the CPU to a flash address. */
void nvmc_write(struct chip *chip, uint32_t address, unsigned size, uint32_t value);
/* Triggers the task that PPI connects to this event, if any. */
void ppi_route(struct chip *chip, uint32_t event_address);
bool system_wakes_on_pending(const struct chip *chip);
uint32_t system_vector_table(const struct chip *chip);
/* Whether these are the factory's coefficients for the temperature sensor. */
bool ficr_has_temp_coefficients(const struct chip *chip, const uint32_t *a, const uint32_t *b,
                                const uint32_t *t);

bool pins_is_output(const struct chip *chip, uint8_t pin);
bool pins_is_readable(const struct chip *chip, uint8_t pin);
/* Samples BUSY and the button, and raises the PORT event if it is due. */
void pins_sense(struct chip *chip);
/* A violation if a peripheral's PSEL value is not the pin to which the board has wired `signal`. */
void pins_check_wiring(struct chip *chip, const char *signal, uint32_t selected, uint8_t wired);
