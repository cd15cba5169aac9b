/* UARTE0, on the device's serial lines. With flow control, a byte waits in the line until the firmware
 * starts a transfer for it. Without, it overruns the FIFO. */
#include "sim/chip/internal.h"

enum {
    TASKS_STARTRX = 0x000,
    TASKS_STARTTX = 0x008,
    EVENTS_RXDRDY = 0x108,
    EVENTS_ENDRX = 0x110,
    EVENTS_ENDTX = 0x120,
    SHORTS = 0x200,
    ENABLE = 0x500,
    PSEL_RTS = 0x508,
    PSEL_TXD = 0x50C,
    PSEL_CTS = 0x510,
    PSEL_RXD = 0x514,
    BAUDRATE = 0x524,
    RXD_PTR = 0x534,
    RXD_MAXCNT = 0x538,
    TXD_PTR = 0x544,
    TXD_MAXCNT = 0x548,
    CONFIG = 0x56C,
};

#define ENABLED 8
#define ONE_MEGABAUD 0x10000000u
#define CONFIG_FLOW_CONTROL 1u
#define ENDRX_STARTRX (1u << 5)
#define FIFO_BYTES 4

#define BYTE_TIME (SIM_LINE_BYTE_US * MICROSECOND)
#define BYTES_SENT_AT_ONCE 32 /* An alarm for every byte would only slow the simulation. */

#define UARTE(offset) VALUE(chip, PERIPHERAL_UARTE, offset)

static const struct register_model registers[] = {
    {NAMED(TASKS_STARTRX)},
    {NAMED(TASKS_STARTTX)},
    {NAMED(EVENTS_RXDRDY)},
    {NAMED(EVENTS_ENDRX)},
    {NAMED(EVENTS_ENDTX)},
    {NAMED(SHORTS)},
    {NAMED(ENABLE)},
    {NAMED(PSEL_RTS), .reset = UINT32_MAX},
    {NAMED(PSEL_TXD), .reset = UINT32_MAX},
    {NAMED(PSEL_CTS), .reset = UINT32_MAX},
    {NAMED(PSEL_RXD), .reset = UINT32_MAX},
    {NAMED(BAUDRATE), .reset = 0x04000000},
    {NAMED(RXD_PTR)},
    {NAMED(RXD_MAXCNT)},
    {NAMED(TXD_PTR)},
    {NAMED(TXD_MAXCNT)},
    {NAMED(CONFIG)},
};

static bool can_start(struct chip *chip, const struct transfer *transfer)
{
    if (!chip->device->to_gateway)
        chip_violation(chip, "serial: no cable is connected");
    else if (UARTE(ENABLE) != ENABLED)
        chip_violation(chip, "serial: a transfer while UARTE is disabled");
    else if (transfer->running)
        chip_violation(chip, "serial: a transfer was started over another");
    else if (UARTE(BAUDRATE) != ONE_MEGABAUD || UARTE(CONFIG) & ~CONFIG_FLOW_CONTROL)
        chip_violation(chip, "serial: the gateway speaks 1 Mbaud, 8N1");
    else if (!chip->state.clock.crystal_stable)
        chip_violation(chip, "serial: the rate is not exact without the crystal");
    pins_check_wiring(chip, "TXD", UARTE(PSEL_TXD), chip->board.serial.transmit);
    pins_check_wiring(chip, "RXD", UARTE(PSEL_RXD), chip->board.serial.receive);
    if (UARTE(CONFIG) & CONFIG_FLOW_CONTROL) {
        pins_check_wiring(chip, "RTS", UARTE(PSEL_RTS), chip->board.serial.request_to_send);
        pins_check_wiring(chip, "CTS", UARTE(PSEL_CTS), chip->board.serial.clear_to_send);
    }
    return !chip->halted;
}

static bool start_transfer(struct chip *chip, struct transfer *transfer, uint32_t address, uint32_t length)
{
    if (!can_start(chip, transfer))
        return false;
    uint8_t *memory = bus_dma(chip, PERIPHERAL_UARTE, address, length);
    *transfer = (struct transfer){memory && length, memory, length};
    return transfer->running;
}

static void receive_byte(struct chip *chip);

static void overrun(struct chip *chip)
{
    chip_violation(chip, "serial: bytes were lost, with no transfer running and no flow control");
}

/* Sets the alarm for the next byte's arrival or, with no transfer running, for the FIFO's overrun. */
static void await_byte(struct chip *chip)
{
    bool running = chip->state.uarte.receive.running;
    bool may_wait = UARTE(ENABLE) != ENABLED || UARTE(CONFIG) & CONFIG_FLOW_CONTROL;
    uint64_t arrival = sim_line_arrival(chip->device->from_gateway, running ? 1 : FIFO_BYTES + 1);
    if (arrival == SIM_NEVER || (!running && may_wait)) {
        chip_clear_alarm(chip, ALARM_UART_RECEIVE);
        return;
    }
    /* Bytes that were held back still come no faster than the line carries them. */
    uint64_t at = arrival * MICROSECOND;
    if (at < chip->state.uarte.last_received + BYTE_TIME)
        at = chip->state.uarte.last_received + BYTE_TIME;
    chip_set_alarm(chip, ALARM_UART_RECEIVE, at > chip->now ? at : chip->now,
                   running ? receive_byte : overrun);
}

static void start_receiving(struct chip *chip)
{
    if (start_transfer(chip, &chip->state.uarte.receive, UARTE(RXD_PTR), UARTE(RXD_MAXCNT)))
        await_byte(chip);
}

static void receive_byte(struct chip *chip)
{
    struct transfer *transfer = &chip->state.uarte.receive;
    if (sim_line_read(chip->device->from_gateway, chip->now / MICROSECOND, transfer->memory, 1)) {
        chip->state.uarte.last_received = chip->now;
        transfer->memory++;
        transfer->running = --transfer->left > 0;
        bus_raise(chip, PERIPHERAL_UARTE, EVENTS_RXDRDY);
    }
    if (!transfer->running) {
        bus_raise(chip, PERIPHERAL_UARTE, EVENTS_ENDRX);
        if (UARTE(SHORTS) & ENDRX_STARTRX)
            start_receiving(chip);
    }
    await_byte(chip);
}

static void transmit_some(struct chip *chip)
{
    struct transfer *transfer = &chip->state.uarte.transmit;
    if (transfer->left == 0) {
        transfer->running = false;
        bus_raise(chip, PERIPHERAL_UARTE, EVENTS_ENDTX);
        return;
    }
    size_t wanted = transfer->left < BYTES_SENT_AT_ONCE ? transfer->left : BYTES_SENT_AT_ONCE;
    size_t sent = sim_line_write(chip->device->to_gateway, chip->now / MICROSECOND, transfer->memory, wanted);
    if (!(UARTE(CONFIG) & CONFIG_FLOW_CONTROL))
        sent = wanted; /* What the line could not take is lost. */
    transfer->memory += sent;
    transfer->left -= sent;
    chip_set_alarm(chip, ALARM_UART_TRANSMIT, chip->now + (sent ? sent * BYTE_TIME : MILLISECOND),
                   transmit_some);
}

static void task(struct chip *chip, uint32_t offset)
{
    if (offset == TASKS_STARTRX)
        start_receiving(chip);
    else if (start_transfer(chip, &chip->state.uarte.transmit, UARTE(TXD_PTR), UARTE(TXD_MAXCNT)))
        chip_set_alarm(chip, ALARM_UART_TRANSMIT, chip->now, transmit_some);
}

static void written(struct chip *chip, uint32_t offset, uint32_t value)
{
    /* The width of MAXCNT. */
    static const unsigned count_bits[] = {[SIM_NRF52811] = 10, [SIM_NRF52832] = 8, [SIM_NRF52840] = 16};
    if (offset == RXD_MAXCNT || offset == TXD_MAXCNT)
        bus_check_count(chip, PERIPHERAL_UARTE, value, count_bits[chip->board.chip]);
    else if (offset >= PSEL_RTS && offset <= PSEL_RXD && UARTE(ENABLE))
        chip_violation(chip, "pins: UARTE's were changed while it was enabled");
}

static void line_written(void *context)
{
    struct chip *chip = context;
    /* This may be called in the middle of the chip's own work, by a peer that answers a write at once. */
    uint64_t now = chip->now;
    chip_enter(chip);
    await_byte(chip);
    chip_leave(chip);
    chip->now = now;
}

static void reset(struct chip *chip)
{
    struct sim_line *line = chip->device->from_gateway;
    if (line) {
        line->written = line_written;
        line->context = chip;
    }
}

const struct peripheral_model uarte_model = {
    "UARTE0",       0x40002000,   REGISTERS(registers), .has_events = true,
    .reset = reset, .task = task, .written = written,
};
