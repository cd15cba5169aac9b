/* An emulated nRF52 on a board, instruction by instruction and register by register. It boots from address
 * 0 of the device's flash, as the real chip does.
 *
 * When firmware does something that the real chip would get wrong, the device records a violation and the
 * chip halts until its power is cycled. A watchdog timeout is a violation too, but restarts the chip. */
#pragma once

#include "sim/chip/board.h"
#include "sim/world/device.h"

struct sim_chip_counts {
    uint64_t instructions;
    uint32_t resets; /* By the firmware or the watchdog. */
};

/* The device's flash must span addresses 0 to board->flash_bytes. The device must outlive the processor,
 * which is freed through its `free`; the board is copied. The device's energy account follows the
 * regulator and clock that the firmware selects. False if Unicorn cannot start: it reserves 1 GiB of
 * address space for each chip. */
bool sim_chip_new(struct sim_processor *processor, struct sim_device *device, const struct sim_board *board);

/* Both take a processor that sim_chip_new made. The counts run on through power cuts. */
struct sim_chip_counts sim_chip_counts(const struct sim_processor *processor);

/* The most stack that the running program has used since the power came on, in bytes. */
uint32_t sim_chip_stack_used(const struct sim_processor *processor);

/* Calls `visit` for each documented register that is modelled for `chip`, with its name as in Nordic's SVD
 * files: PERIPHERAL_REGISTER. The name lasts for the call. */
typedef void sim_chip_register_visitor(void *context, const char *name, uint32_t address);
void sim_chip_visit_registers(enum sim_chip_kind chip, sim_chip_register_visitor *visit, void *context);
