#include "tests/unit/chip/script.h"

#include <string.h>

#include "tagfw/nrf52/registers.h"
#include "tests/unit/support/test.h"

#define STACK_TOP (RAM + 0x1000)

/* Thumb instructions. r0 holds a step's address, and r1 its value. */
enum {
    STR_R1_R0 = 0x6001,
    STRB_R1_R0 = 0x7001,
    LDR_R2_R0 = 0x6802,
    CMP_R2_R1 = 0x428A,
    SUBS_R1_1 = 0x3901,
    BLX_R0 = 0x4780,
    BEQ_OVER_ONE = 0xD000,
    BEQ_BACK_TWO = 0xD0FC,
    BNE_BACK_ONE = 0xD1FD,
    B_BACK_ONE = 0xE7FD,
    UNDEFINED = 0xDE00,
    WFE = 0xBF20,
    MOVW = 0xF240,
    MOVT = 0xF2C0,
};

struct code {
    uint8_t *bytes;
    size_t length;
};

static void emit(struct code *code, uint16_t halfword)
{
    assert_true(code->length + 2 <= SCRIPT_MAX_BYTES);
    code->bytes[code->length++] = (uint8_t)halfword;
    code->bytes[code->length++] = (uint8_t)(halfword >> 8);
}

static void emit_move(struct code *code, uint16_t opcode, unsigned target, uint16_t value)
{
    emit(code, opcode | (value >> 11 & 1) << 10 | value >> 12);
    emit(code, (value >> 8 & 7) << 12 | target << 8 | (value & 0xFF));
}

static void emit_step(struct code *code, const struct step *step)
{
    static const uint16_t bodies[][5] = {
        [STEP_WRITE] = {STR_R1_R0},
        [STEP_WRITE_BYTE] = {STRB_R1_R0},
        [STEP_EXPECT] = {LDR_R2_R0, CMP_R2_R1, BEQ_OVER_ONE, UNDEFINED},
        [STEP_AWAIT] = {LDR_R2_R0, CMP_R2_R1, BEQ_BACK_TWO},
        [STEP_SPIN] = {SUBS_R1_1, BNE_BACK_ONE},
        [STEP_SLEEP] = {WFE},
        [STEP_CALL] = {BLX_R0},
    };
    const uint32_t operands[] = {step->address | (step->kind == STEP_CALL), step->value};
    for (unsigned target = 0; target < 2; target++) {
        emit_move(code, MOVW, target, (uint16_t)operands[target]);
        emit_move(code, MOVT, target, operands[target] >> 16);
    }
    for (const uint16_t *halfword = bodies[step->kind]; *halfword; halfword++)
        emit(code, *halfword);
}

size_t script_assemble(uint8_t program[SCRIPT_MAX_BYTES], uint32_t origin, const struct step *steps)
{
    /* The program follows the two vectors, and the 1 marks it as Thumb code. */
    const uint32_t vectors[] = {STACK_TOP, origin + 8 + 1};
    memcpy(program, vectors, sizeof vectors);
    struct code code = {program, sizeof vectors};
    for (; steps->kind != STEP_END; steps++)
        emit_step(&code, steps);
    /* Pads so that the program ends on a whole word. */
    do
        emit(&code, WFE);
    while (code.length % 4 == 0);
    emit(&code, B_BACK_ONE);
    return code.length;
}

struct harness_node *script_start(struct harness *harness, const char *board_name, const struct step *steps)
{
    struct sim_board board;
    assert_true(sim_board_parse(&board, board_name));
    struct step all[SCRIPT_MAX_STEPS + 2] = {0};
    size_t count = 0;
    for (; steps[count].kind != STEP_END; count++) {
        assert_true(count < SCRIPT_MAX_STEPS);
        all[count] = steps[count];
    }
    all[count] = (struct step)WRITE(P0_PIN_CNF + 4 * board.led, P0_PIN_CNF_DIR_OUTPUT);

    uint8_t program[SCRIPT_MAX_BYTES];
    size_t length = script_assemble(program, 0, all);
    struct harness_node *node = harness_add(harness, &board, "hink-e0154a139");
    assert_true(flash_model_load(node->device.flash, 0, program, length));
    harness_cycle_power(node);
    return node;
}
