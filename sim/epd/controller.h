/* Private to sim/epd: the state of a panel model, shared by the connector (panel.c), the RAM, the glass
 * and the controller families. */
#pragma once

#include "sim/epd/panel.h"
#include "sim/epd/spec.h"

#define MAX_PARAMETERS 10   /* The longest list is nine bytes, for the UC8179's partial window. */
#define ANY_PARAMETERS 0xFF /* For a command that is followed by picture data. */

/* A command that a family knows, and what a reset puts in its register. */
struct command {
    uint8_t code;
    uint8_t parameters; /* At most. A shorter list leaves the rest as they were. */
    uint8_t defaults[MAX_PARAMETERS];
};

#define MAX_COMMANDS 32 /* In one family's table. */

/* Controllers with the same command set. */
struct controller_family {
    bool busy_level;             /* The level of the BUSY line that means busy. */
    bool busy_in_sleep;          /* Whether the line shows busy in deep sleep. */
    uint16_t busy_onset_us;      /* The delay from a command until the line shows busy. */
    bool reply_survives_cs_high; /* Whether CS may rise between a command and its reply. */
    const struct command *commands;
    size_t command_count;
    const char *otp_commands;      /* Codes that program the one-time memory, as a string. */
    const char *waveform_commands; /* Codes that override the factory's waveform or VCOM voltage. */
    /* `command` is called for a command byte, and `parameter` once that parameter is in its register.
     * `reset` may be NULL. */
    void (*reset)(struct sim_panel *panel);
    void (*command)(struct sim_panel *panel, uint8_t code);
    void (*parameter)(struct sim_panel *panel, uint8_t code, size_t index);
    void (*picture_byte)(struct sim_panel *panel, uint8_t code, uint8_t byte);
};

extern const struct controller_family ssd_family, uc_family, four_ink_family;

/* Two planes, and which of their bytes have been written since the RAM was last lost. */
struct ram {
    uint8_t *bytes;
    uint8_t *written;
};

/* In bytes and rows, all four inclusive. */
struct area {
    int left, right, top, bottom;
};

/* All that a reset clears. */
struct controller_state {
    uint8_t registers[MAX_COMMANDS][MAX_PARAMETERS];
    const struct command *command; /* The one that the next data byte belongs to. */
    size_t received;               /* Its data bytes so far. */
    bool discarding;               /* Ignore the rest of this command: it has had its violation. */
    uint8_t reply[7];
    uint8_t reply_length;
    uint8_t replied;
    int x, y;         /* The RAM counters, in bytes and rows. */
    struct area area; /* The part of RAM that picture data fills. */
    uint8_t entry_mode;
    bool asleep;
    bool clock_on;
    bool booster_on;
    bool waveform_loaded;
    bool in_window; /* The UC8179's partial window is in use. */
    bool supply_low;
};

/* Allocated only while the panel has power, so that thousands of idle tags need little memory. */
struct controller {
    struct controller_state state;
    struct ram ram;
    uint64_t powered_at;
    uint64_t ready_at; /* When it takes commands after a reset; SIM_NEVER before the first reset. */
    bool busy;
    uint64_t busy_from;
    uint64_t busy_until;
    uint16_t word; /* Bits shifted in or out so far. */
    uint8_t word_bits;
    bool reading;
};

struct sim_panel {
    const struct panel_spec *spec;
    struct sim_violations *violations;
    struct sim_panel_conditions conditions;
    struct sim_panel_record record;
    struct controller *controller;
    uint64_t now;
    uint64_t transfer_end; /* When the last bit of the current transfer arrives. */
    uint64_t reset_fell;
    bool in_reset;
    bool selected;
    struct bitmap glass;
    struct bitmap next_glass; /* What the running refresh will leave. */
    bool next_is_partial;
    double refresh_microamperes;
};

#define VIOLATION(panel, ...) sim_violations_add((panel)->violations, __VA_ARGS__)

/* controller.c: commands, registers and replies. */
void controller_reset(struct sim_panel *panel);
void controller_write_byte(struct sim_panel *panel, bool is_data, uint8_t byte);
uint8_t controller_read_byte(struct sim_panel *panel);
/* The parameters of a command, which must be in the family's table. */
uint8_t *controller_register(struct sim_panel *panel, uint8_t code);
/* Sets the bytes that the next reads return. */
void controller_reply(struct sim_panel *panel, const uint8_t *bytes, size_t length);
/* BUSY goes active after the current transfer, for this long. */
void controller_set_busy(struct sim_panel *panel, uint64_t microseconds);
void controller_switch_booster(struct sim_panel *panel, bool on);
void controller_sleep(struct sim_panel *panel, bool keeping_ram);
int controller_celsius(const struct sim_panel *panel);

/* ram.c. x counts bytes and y rows. A write outside RAM is a violation. A read outside it, or of a byte
 * never written, returns noise and sets `*undefined`. */
void ram_discard(struct sim_panel *panel);
void ram_write(struct sim_panel *panel, int plane, int x, int y, uint8_t byte);
uint8_t ram_read(const struct sim_panel *panel, int plane, int x, int y, bool *undefined);

/* Eight pixels as a refresh drives them. `dark` and `coloured` are the two planes of proto/bitmap.h. */
struct drive {
    uint8_t dark;
    uint8_t coloured;
    uint8_t was_dark; /* In a partial refresh, what the controller believes the glass shows. */
    bool undriven;    /* The refresh leaves them alone. */
    bool undefined;   /* It depends on RAM never written. */
};

/* A family's way to turn its RAM into the eight pixels at a byte column and a row. */
typedef struct drive glass_scan(const struct sim_panel *panel, const void *context, int column, int row);

/* glass.c */
void glass_create(struct sim_panel *panel);
void glass_release(struct sim_panel *panel);
void glass_start_refresh(struct sim_panel *panel, bool partial, glass_scan *scan, const void *context);
void glass_end_refresh(struct sim_panel *panel, uint64_t at);
/* Ends a refresh that was interrupted, leaving neither picture. */
void glass_spoil(struct sim_panel *panel);
