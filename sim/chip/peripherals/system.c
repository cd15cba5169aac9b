/* The Cortex-M4's system control space: pending interrupts, the vector table's address, reset and wake-up.
 * Unicorn does not model any of it. */
#include <inttypes.h>

#include "sim/chip/internal.h"

enum {
    ICPR = 0x280,
    VTOR = 0xD08,
    AIRCR = 0xD0C,
    SCR = 0xD10,
};

#define AIRCR_KEY 0x05FAu
#define AIRCR_RESET (1u << 2)
#define SCR_SEVONPEND (1u << 4)
#define VECTOR_TABLE_ALIGNMENT 256

static const struct register_model registers[] = {
    {.offset = ICPR},
    {.offset = VTOR},
    {.offset = AIRCR},
    {.offset = SCR},
};

bool system_wakes_on_pending(const struct chip *chip)
{
    return VALUE(chip, PERIPHERAL_SYSTEM, SCR) & SCR_SEVONPEND;
}

uint32_t system_vector_table(const struct chip *chip)
{
    return VALUE(chip, PERIPHERAL_SYSTEM, VTOR);
}

static void written(struct chip *chip, uint32_t offset, uint32_t value)
{
    if (offset == ICPR) {
        /* An interrupt whose line is still high stays pending. */
        chip->cpu.pending &= ~value | bus_interrupt_lines(chip);
    } else if (offset == AIRCR && value >> 16 == AIRCR_KEY && value & AIRCR_RESET) {
        chip_request_reset(chip);
    } else if (offset == VTOR && (value % VECTOR_TABLE_ALIGNMENT || value >= chip->board.flash_bytes)) {
        chip_violation(chip, "fault: a vector table at 0x%08" PRIx32 ", misaligned or outside flash", value);
        VALUE(chip, PERIPHERAL_SYSTEM, VTOR) = 0;
    }
}

const struct peripheral_model system_model = {"SCS", 0xE000E000, REGISTERS(registers), .written = written};
