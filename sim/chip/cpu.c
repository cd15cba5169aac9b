/* The Cortex-M4, on the Unicorn engine. No exception handler ever runs: an interrupt only ends a WFE
 * instruction, and a fault is a violation. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#include "sim/chip/internal.h"
#include "sim/flash/model.h"
#include "sim/world/memory.h"

/* Unicorn counts no cycles, so time is estimated from instructions. These rates are assumed. */
#define CYCLE_PICOSECONDS 15625u /* At 64 MHz. */
#define CACHED_INSTRUCTION_PICOSECONDS (CYCLE_PICOSECONDS * 3 / 2)
#define UNCACHED_INSTRUCTION_PICOSECONDS (CYCLE_PICOSECONDS * 2)
#define REGISTER_WAIT_PICOSECONDS (CYCLE_PICOSECONDS * 2)
#define WAKE_UP (3 * MICROSECOND)

#define OPCODE_WFE 0xBF20

/* Unicorn takes its hooks as object pointers, which POSIX allows. */
#define HOOK(function) ((void *)(uintptr_t)(function))

/* A basic block, which Unicorn runs as a whole. Its count is cached in cpu.counted, at half its address. */
struct basic_block {
    uint16_t bytes;
    uint16_t instructions;
};

static uint16_t halfword_at(const struct cpu *cpu, uint32_t address)
{
    return (uint16_t)(cpu->flash[address] | cpu->flash[address + 1] << 8);
}

static void pass_time(struct chip *chip, uint32_t picoseconds)
{
    struct cpu *cpu = &chip->cpu;
    picoseconds += cpu->leftover_picoseconds;
    cpu->time += picoseconds / 1000;
    cpu->leftover_picoseconds = picoseconds % 1000;
}

static uint16_t count_instructions(const struct cpu *cpu, uint32_t address, uint32_t bytes)
{
    uint16_t count = 0;
    for (uint32_t end = address + bytes; address < end; count++)
        /* A Thumb instruction has 32 bits if its first halfword is 0xE800 or more. */
        address += halfword_at(cpu, address) >= 0xE800 ? 4 : 2;
    return count;
}

/* Called before each basic block. It is the only safe place to stop: after a stop inside a block, Unicorn
 * resumes at the block's start and repeats its instructions. */
static void on_block(uc_engine *engine, uint64_t address, uint32_t bytes, void *context)
{
    struct chip *chip = context;
    struct cpu *cpu = &chip->cpu;
    if (cpu->time >= cpu->stop_at) {
        cpu->stopped = true;
        uc_emu_stop(engine);
        return;
    }
    struct basic_block *block = &cpu->counted[address / 2];
    if (block->bytes != bytes)
        *block = (struct basic_block){bytes, count_instructions(cpu, address, bytes)};
    chip->counts.instructions += block->instructions;
    pass_time(chip, block->instructions * cpu->instruction_picoseconds);
}

static void begin_access(struct chip *chip)
{
    pass_time(chip, REGISTER_WAIT_PICOSECONDS);
    chip->now = chip->cpu.time;
}

/* Unicorn passes the callbacks of a memory-mapped range only the offset, so each range needs its own pair. */
#define WINDOW(name, base)                                                                                   \
    static uint64_t read_##name(uc_engine *engine, uint64_t offset, unsigned size, void *chip)               \
    {                                                                                                        \
        (void)engine;                                                                                        \
        begin_access(chip);                                                                                  \
        return bus_read(chip, (base) + offset, size);                                                        \
    }                                                                                                        \
    static void write_##name(uc_engine *engine, uint64_t offset, unsigned size, uint64_t value, void *chip)  \
    {                                                                                                        \
        (void)engine;                                                                                        \
        begin_access(chip);                                                                                  \
        bus_write(chip, (base) + offset, size, value);                                                       \
    }

#define INFORMATION_START 0x10000000u /* FICR and UICR. */
#define INFORMATION_BYTES 0x2000u
#define PERIPHERALS_START 0x40000000u
#define PERIPHERALS_BYTES 0xB0000000u /* Up to and including the system control space. */

WINDOW(information, INFORMATION_START)
WINDOW(peripherals, PERIPHERALS_START)

/* Flash is mapped read-only, so that each write to it comes here too. True lets the access go on. */
static bool on_bad_access(uc_engine *engine, uc_mem_type type, uint64_t address, int size, int64_t value,
                          void *context)
{
    (void)engine;
    struct chip *chip = context;
    chip->now = chip->cpu.time;
    if (type == UC_MEM_WRITE_PROT)
        nvmc_write(chip, address, size, value);
    else if (type == UC_MEM_FETCH_PROT || type == UC_MEM_FETCH_UNMAPPED)
        chip_violation(chip, "fault: a jump to 0x%08" PRIx64 ", outside flash", address);
    else
        chip_violation(chip, "fault: an access to 0x%08" PRIx64 ", where there is no memory", address);
    return !chip->halted;
}

/* Without a write hook on flash, Unicorn 2.1 calls on_bad_access only for the first write to a page. */
static void keep_checking_writes(uc_engine *engine, uc_mem_type type, uint64_t address, int size,
                                 int64_t value, void *context)
{
    (void)engine, (void)type, (void)address, (void)size, (void)value, (void)context;
}

/* The first mapping sets the engine up, and uc_close in Unicorn 2.1.1 never frees 32 bytes of that. */
static bool map_flash(uc_engine *engine, uint8_t *flash, size_t bytes)
{
#ifdef __SANITIZE_ADDRESS__
    __lsan_disable();
#endif
    uc_err result = uc_mem_map_ptr(engine, 0, bytes, UC_PROT_READ | UC_PROT_EXEC, flash);
#ifdef __SANITIZE_ADDRESS__
    __lsan_enable();
#endif
    return result == UC_ERR_OK;
}

bool cpu_open(struct chip *chip)
{
    struct cpu *cpu = &chip->cpu;
    const struct sim_board *board = &chip->board;
    /* Some bytes to spare, since halfword_at may read just past the end. */
    cpu->flash = sim_allocate(board->flash_bytes + REGISTER_SPACE_BYTES, 1);
    cpu->ram = sim_allocate(board->ram_bytes, 1);
    cpu->counted = sim_allocate(board->flash_bytes / 2, sizeof *cpu->counted);

    /* UC_MODE_MCLASS would force a Cortex-M33. */
    if (uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &cpu->engine) != UC_ERR_OK)
        return false;
    uc_engine *engine = cpu->engine;
    uc_hook hook;
    return !uc_ctl(engine, UC_CTL_WRITE(UC_CTL_CPU_MODEL, 1), UC_CPU_ARM_CORTEX_M4) &&
           map_flash(engine, cpu->flash, board->flash_bytes) &&
           !uc_mem_map_ptr(engine, RAM_START, board->ram_bytes, UC_PROT_READ | UC_PROT_WRITE, cpu->ram) &&
           !uc_mmio_map(engine, INFORMATION_START, INFORMATION_BYTES, read_information, chip,
                        write_information, chip) &&
           !uc_mmio_map(engine, PERIPHERALS_START, PERIPHERALS_BYTES, read_peripherals, chip,
                        write_peripherals, chip) &&
           !uc_hook_add(engine, &hook, UC_HOOK_BLOCK, HOOK(on_block), chip, 1, 0) &&
           !uc_hook_add(engine, &hook, UC_HOOK_MEM_INVALID, HOOK(on_bad_access), chip, 1, 0) &&
           !uc_hook_add(engine, &hook, UC_HOOK_MEM_WRITE, HOOK(keep_checking_writes), NULL, 0,
                        (uint64_t)board->flash_bytes - 1) &&
           !uc_context_alloc(engine, &cpu->reset_state) && !uc_context_save(engine, cpu->reset_state);
}

void cpu_close(struct chip *chip)
{
    struct cpu *cpu = &chip->cpu;
    if (cpu->reset_state)
        uc_context_free(cpu->reset_state);
    if (cpu->engine)
        uc_close(cpu->engine);
    free(cpu->counted);
    free(cpu->ram);
    free(cpu->flash);
}

void cpu_flash_changed(struct chip *chip, uint32_t address, uint32_t length)
{
    struct cpu *cpu = &chip->cpu;
    if (cpu->stale_length)
        chip_violation(chip, "flash: a second operation without waiting for READY");
    cpu->stale_address = address;
    cpu->stale_length = length;
    cpu->stop_at = 0;
}

/* Updates Unicorn's copy from the flash model, and drops its translations of the old code, which it would
 * otherwise go on running. */
static void copy_flash(struct chip *chip, uint32_t address, uint32_t length)
{
    struct cpu *cpu = &chip->cpu;
    const uint8_t *contents = flash_at(flash_model_hal(chip->device->flash), address);
    if (memcmp(cpu->flash + address, contents, length) == 0)
        return;
    memcpy(cpu->flash + address, contents, length);
    memset(cpu->counted + address / 2, 0, length / 2 * sizeof *cpu->counted);
    uc_ctl(cpu->engine, UC_CTL_WRITE(UC_CTL_TB_REMOVE_CACHE, 2), (uint64_t)address,
           (uint64_t)address + length);
}

void cpu_restart(struct chip *chip)
{
    struct cpu *cpu = &chip->cpu;
    for (uint32_t page = 0; page < chip->board.flash_bytes; page += FLASH_PAGE_BYTES)
        copy_flash(chip, page, FLASH_PAGE_BYTES);
    cpu_set_cache(chip, false);
    cpu->time = chip->now;
    cpu->asleep = cpu->event_latch = false;
    cpu->pending = cpu->stale_length = 0;

    /* The initial stack pointer and the reset handler, whose lowest bit must be set for Thumb code. */
    uint32_t vectors[2];
    memcpy(vectors, cpu->flash, sizeof vectors);
    if (!(vectors[1] & 1) || vectors[1] >= chip->board.flash_bytes)
        chip_violation(chip, "fault: no program at address 0");
    uc_context_restore(cpu->engine, cpu->reset_state);
    uc_reg_write(cpu->engine, UC_ARM_REG_SP, &vectors[0]);
    uc_reg_write(cpu->engine, UC_ARM_REG_PC, &vectors[1]);
}

static uint32_t program_counter(const struct cpu *cpu)
{
    uint32_t address = 0;
    uc_reg_read(cpu->engine, UC_ARM_REG_PC, &address);
    return address;
}

/* Finds out why Unicorn stopped. It reports a WFE as an invalid instruction, with the PC just past it, and
 * a WFI as no error. */
static void handle_stop(struct chip *chip, uc_err error)
{
    struct cpu *cpu = &chip->cpu;
    uint32_t address = program_counter(cpu);
    bool is_wfe = error == UC_ERR_INSN_INVALID && address - 2 < chip->board.flash_bytes &&
                  halfword_at(cpu, address - 2) == OPCODE_WFE;
    if (is_wfe) {
        cpu->asleep = !cpu->event_latch && !chip->reset_wanted;
        cpu->event_latch = false;
    } else if (error != UC_ERR_OK) {
        chip_violation(chip, "fault: %s near 0x%08" PRIx32, uc_strerror(error), address);
    } else if (!cpu->stopped) {
        chip_violation(chip, "fault: WFI near 0x%08" PRIx32 ", but interrupts are not modelled", address);
    }
}

void cpu_run(struct chip *chip, uint64_t until)
{
    struct cpu *cpu = &chip->cpu;
    uint64_t began = cpu->time;
    cpu->stop_at = until;
    cpu->stopped = false;
    uc_err error = uc_emu_start(cpu->engine, program_counter(cpu) | 1, UINT32_MAX, 0, 0);
    chip->now = cpu->time;
    chip_spend(chip, SIM_LOAD_CPU, cpu->time - began);
    handle_stop(chip, error);
    if (cpu->stale_length) {
        copy_flash(chip, cpu->stale_address, cpu->stale_length);
        cpu->stale_length = 0;
    }
    cpu->time += cpu->stall;
    cpu->stall = 0;
}

void cpu_set_cache(struct chip *chip, bool on)
{
    chip->cpu.instruction_picoseconds =
        on ? CACHED_INSTRUCTION_PICOSECONDS : UNCACHED_INSTRUCTION_PICOSECONDS;
}

void cpu_stall(struct chip *chip, uint64_t duration)
{
    chip->cpu.stall += duration;
    chip->cpu.stop_at = 0;
}

void cpu_signal_event(struct chip *chip)
{
    struct cpu *cpu = &chip->cpu;
    if (!cpu->asleep) {
        cpu->event_latch = true;
        return;
    }
    cpu->asleep = false;
    cpu->time = (chip->now > cpu->time ? chip->now : cpu->time) + WAKE_UP;
    chip_spend(chip, SIM_LOAD_CPU, WAKE_UP);
}
