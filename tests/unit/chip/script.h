/* Tiny programs for the emulator, assembled from lists of steps, so that tests can do what no firmware
 * of ours would. */
#pragma once

#include "tests/unit/chip/harness.h"

#define SCRIPT_MAX_STEPS 40
#define SCRIPT_MAX_BYTES 2048
#define RAM 0x20000000u

enum step_kind {
    STEP_END,
    STEP_WRITE,
    STEP_WRITE_BYTE,
    STEP_EXPECT, /* Faults unless the word at `address` is `value`. */
    STEP_AWAIT,  /* Polls until the word at `address` is not 0. */
    STEP_SPIN,   /* For `value` turns of a two-instruction loop: 16 a microsecond. */
    STEP_SLEEP,  /* One WFE. */
    STEP_CALL,
};

struct step {
    enum step_kind kind;
    uint32_t address;
    uint32_t value;
};

/* clang-format off */
#define WRITE(address, value) {STEP_WRITE, (address), (value)}
#define WRITE_BYTE(address, value) {STEP_WRITE_BYTE, (address), (value)}
#define TRIGGER(task) {STEP_WRITE, (task), 1}
#define EXPECT(address, value) {STEP_EXPECT, (address), (value)}
#define AWAIT(event) {STEP_AWAIT, (event), 0}
#define SPIN_US(microseconds) {STEP_SPIN, 0, (microseconds) * 16}
#define SLEEP {STEP_SLEEP, 0, 0}
#define CALL(address) {STEP_CALL, (address), 0}
/* clang-format on */

/* Writes a program for address `origin`: a vector table, the steps up to STEP_END, and an endless sleep.
 * Returns its length. */
size_t script_assemble(uint8_t program[SCRIPT_MAX_BYTES], uint32_t origin, const struct step *steps);

/* Adds a board, with a panel, that runs the steps and then lights its LED. */
struct harness_node *script_start(struct harness *harness, const char *board, const struct step *steps);
