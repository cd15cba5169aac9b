/* NVMC, the flash controller, in front of the device's flash model. The CPU stalls during each write or
 * erase, so READY always reads as 1. */
#include <inttypes.h>

#include "sim/chip/internal.h"
#include "sim/flash/model.h"

enum {
    READY = 0x400,
    CONFIG = 0x504,
    ERASEPAGE = 0x508,
    ICACHECNF = 0x540,
};

enum {
    MAY_WRITE = 1,
    MAY_ERASE = 2,
};

#define NRF52832_WORD_US 68 /* Assumed; it writes more slowly than the other two. */

static const struct register_model registers[] = {
    {NAMED(READY), .reset = 1},
    {NAMED(CONFIG)},
    {NAMED(ERASEPAGE)},
    {NAMED(ICACHECNF), .chips = ONLY(SIM_NRF52832) | ONLY(SIM_NRF52840)},
};

static void finish_operation(struct chip *chip, uint32_t address, uint32_t length, uint64_t microseconds)
{
    chip_spend(chip, SIM_LOAD_FLASH, microseconds * MICROSECOND);
    cpu_stall(chip, microseconds * MICROSECOND);
    cpu_flash_changed(chip, address, length);
    if (flash_model_is_cut(chip->device->flash))
        chip->halted = true; /* A planned power cut. The store will switch the power off and on. */
}

static bool is_erased(const struct flash *flash, uint32_t address)
{
    const uint8_t *word = flash_at(flash, address);
    return (word[0] & word[1] & word[2] & word[3]) == 0xFF;
}

void nvmc_write(struct chip *chip, uint32_t address, unsigned size, uint32_t value)
{
    const struct flash *flash = flash_model_hal(chip->device->flash);
    if (VALUE(chip, PERIPHERAL_NVMC, CONFIG) != MAY_WRITE)
        chip_violation(chip, "flash: a store to 0x%05" PRIx32 " without writing enabled", address);
    else if (size != 4 || address % 4)
        chip_violation(chip, "flash: a store to 0x%05" PRIx32 " that is not one whole word", address);
    else if (!is_erased(flash, address))
        chip_violation(chip, "flash: write without erase at 0x%05" PRIx32, address);
    if (chip->halted)
        return;
    flash->program(flash->context, address, &value, sizeof value);
    finish_operation(chip, address, sizeof value,
                     chip->board.chip == SIM_NRF52832 ? NRF52832_WORD_US : FLASH_MODEL_WORD_US);
}

static void erase(struct chip *chip, uint32_t address)
{
    const struct flash *flash = flash_model_hal(chip->device->flash);
    if (VALUE(chip, PERIPHERAL_NVMC, CONFIG) != MAY_ERASE) {
        chip_violation(chip, "flash: an erase at 0x%05" PRIx32 " without erasing enabled", address);
    } else if (address % FLASH_PAGE_BYTES || address >= chip->board.flash_bytes) {
        chip_violation(chip, "flash: no page begins at 0x%05" PRIx32, address);
    } else {
        flash->erase(flash->context, address);
        finish_operation(chip, address, FLASH_PAGE_BYTES, FLASH_MODEL_ERASE_US);
    }
}

static void written(struct chip *chip, uint32_t offset, uint32_t value)
{
    if (offset == ERASEPAGE)
        erase(chip, value);
    else if (offset == ICACHECNF)
        cpu_set_cache(chip, value & 1);
}

const struct peripheral_model nvmc_model = {"NVMC", 0x4001E000, REGISTERS(registers), .written = written};
