/* FICR and UICR, which hold factory and user settings, and the registers that only errata workarounds and
 * the debug lock use. Each chip is modelled at its latest revision. */
#include <string.h>

#include "sim/chip/internal.h"
#include "sim/world/random.h"

enum {
    DEVICEID = 0x060,
    INFO_VARIANT = 0x104,
    REVISION = 0x134,
    CLOCK_TRIM = 0x244,
    RAM_TRIM = 0x258,
    TEMP_A0 = 0x404,
    TEMP_B0 = 0x41C,
    TEMP_T0 = 0x434,
};

/* The temperature sensor's calibration has six slopes (A) and offsets (B), and five end points (T). */
#define SLOPES 6
#define END_POINTS 5

static const struct register_model ficr_registers[] = {
    {NAMED(DEVICEID), .words = 2},
    {NAMED(INFO_VARIANT), .reset = 'A' << 24 | 'A' << 16 | 'G' << 8 | '0'},
    {.offset = REVISION, .reset = 7},            /* From 7 on, an nRF52832 has the newer debug lock. */
    {.offset = CLOCK_TRIM, .reset = 0xFFFF7FFF}, /* Any value; the workaround for erratum 31 copies it. */
    {.offset = RAM_TRIM, .reset = 0xFFFFFF4B},   /* Any value; the workaround for erratum 108 copies it. */
    {NAMED(TEMP_A0), .words = SLOPES},
    {NAMED(TEMP_B0), .words = SLOPES},
    {NAMED(TEMP_T0), .words = END_POINTS},
};

static void reset_ficr(struct chip *chip)
{
    VALUE(chip, PERIPHERAL_FICR, DEVICEID) = (uint32_t)chip->device->id;
    VALUE(chip, PERIPHERAL_FICR, DEVICEID + 4) = (uint32_t)(chip->device->id >> 32);
    /* Random and never 0, so that temp.c can tell whether the firmware has copied them. */
    uint64_t seed = chip->device->id;
    for (uint32_t offset = TEMP_A0; offset < TEMP_T0 + 4 * END_POINTS; offset += 4)
        VALUE(chip, PERIPHERAL_FICR, offset) = 1 + sim_random(&seed) % UINT8_MAX;
}

bool ficr_has_temp_coefficients(const struct chip *chip, const uint32_t *a, const uint32_t *b,
                                const uint32_t *t)
{
    return memcmp(a, &VALUE(chip, PERIPHERAL_FICR, TEMP_A0), SLOPES * sizeof *a) == 0 &&
           memcmp(b, &VALUE(chip, PERIPHERAL_FICR, TEMP_B0), SLOPES * sizeof *b) == 0 &&
           memcmp(t, &VALUE(chip, PERIPHERAL_FICR, TEMP_T0), END_POINTS * sizeof *t) == 0;
}

const struct peripheral_model ficr_model = {"FICR", 0x10000000, REGISTERS(ficr_registers), .read_only = true,
                                            .reset = reset_ficr};

enum {
    APPROTECT = 0x208,
    DISABLE = 0x558,
};

static const struct register_model uicr_registers[] = {{NAMED(APPROTECT), .reset = UINT32_MAX}};
const struct peripheral_model uicr_model = {"UICR", 0x10001000, REGISTERS(uicr_registers), .read_only = true};

static const struct register_model approtect_registers[] = {{NAMED(DISABLE)}};
const struct peripheral_model approtect_model = {"APPROTECT", 0x40000000, REGISTERS(approtect_registers)};

/* The workaround for erratum 246, a high sleep current, writes this register. */
static const struct register_model undocumented_registers[] = {
    {.offset = 0xC84, .chips = ONLY(SIM_NRF52811) | ONLY(SIM_NRF52840)},
};
const struct peripheral_model undocumented_model = {"an undocumented block", 0x4007A000,
                                                    REGISTERS(undocumented_registers)};
