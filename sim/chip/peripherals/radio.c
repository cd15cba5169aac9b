/* RADIO, for the one packet format that the medium carries. The CPU may be ahead of the simulation's
 * clock, so register writes never use the medium directly: they set an alarm that does. */
#include "sim/chip/internal.h"

enum {
    TASKS_TXEN = 0x000,
    TASKS_RXEN = 0x004,
    TASKS_START = 0x008,
    TASKS_DISABLE = 0x010,
    EVENTS_READY = 0x100,
    EVENTS_ADDRESS = 0x104,
    EVENTS_END = 0x10C,
    EVENTS_DISABLED = 0x110,
    SHORTS = 0x200,
    CRCSTATUS = 0x400,
    PACKETPTR = 0x504,
    FREQUENCY = 0x508,
    TXPOWER = 0x50C,
    MODE = 0x510,
    PCNF0 = 0x514,
    PCNF1 = 0x518,
    BASE0 = 0x51C,
    PREFIX0 = 0x524,
    RXADDRESSES = 0x530,
    CRCCNF = 0x534,
    CRCPOLY = 0x538,
    CRCINIT = 0x53C,
    RSSISAMPLE = 0x548,
    STATE = 0x550,
    DATAWHITEIV = 0x554,
    MODECNF0 = 0x650,
};

/* The values of the STATE register. */
enum state {
    DISABLED = 0,
    RX_RAMP = 1,
    RX_IDLE = 2,
    RX = 3,
    RX_DISABLE = 4,
    TX_RAMP = 9,
    TX_IDLE = 10,
    TX = 11,
    TX_DISABLE = 12,
};

/* Bits of SHORTS, each of which makes an event start a task. */
enum {
    READY_START = 1 << 0,
    END_DISABLE = 1 << 1,
    ADDRESS_RSSISTART = 1 << 4,
    DISABLED_RSSISTOP = 1 << 8,
};

#define MODE_2_MBIT 1
#define PCNF0_LENGTH_BYTE_ONLY 8
#define PCNF1_SHAPE 0x7FF00u /* STATLEN and BALEN. */
#define PCNF1_3_BYTE_BASE 0x30000u
#define PCNF1_WHITENING (1u << 25)
#define CRCCNF_SKIP_ADDRESS (1u << 8)
#define MODECNF0_FAST 1u
#define HIGHEST_CHANNEL 80 /* The register goes higher, but above 2480 MHz lies a restricted band. */

#define FAST_RAMP (40 * MICROSECOND)
#define SLOW_RAMP (140 * MICROSECOND)
#define TX_RAMP_DOWN (6 * MICROSECOND)
#define RECEIVER_DELAY (5 * MICROSECOND) /* Receive events come this long after the bits on the air. */
#define ADDRESS_TIME (SIM_AIR_ADDRESS_BYTES * SIM_AIR_BYTE_US * MICROSECOND)

#define RADIO(offset) VALUE(chip, PERIPHERAL_RADIO, offset)

static const struct register_model registers[] = {
    {NAMED(TASKS_TXEN)},
    {NAMED(TASKS_RXEN)},
    {NAMED(TASKS_START)},
    {NAMED(TASKS_DISABLE)},
    {NAMED(EVENTS_READY)},
    {NAMED(EVENTS_ADDRESS)},
    {NAMED(EVENTS_END)},
    {NAMED(EVENTS_DISABLED)},
    {NAMED(SHORTS)},
    {NAMED(CRCSTATUS)},
    {NAMED(PACKETPTR)},
    {NAMED(FREQUENCY), .reset = 2},
    {NAMED(TXPOWER)},
    {NAMED(MODE)},
    {NAMED(PCNF0)},
    {NAMED(PCNF1)},
    {NAMED(BASE0)},
    {NAMED(PREFIX0)},
    {NAMED(RXADDRESSES)},
    {NAMED(CRCCNF)},
    {NAMED(CRCPOLY)},
    {NAMED(CRCINIT)},
    {NAMED(RSSISAMPLE)},
    {NAMED(STATE)},
    {NAMED(DATAWHITEIV), .reset = 0x40},
    {NAMED(MODECNF0), .reset = 0x200},
    /* Undocumented registers that the workarounds write: of erratum 182, and of errata 102 and 106. */
    {.offset = 0x73C, .chips = ONLY(SIM_NRF52832)},
    {.offset = 0x774, .chips = ONLY(SIM_NRF52832)},
};

bool radio_is_on(const struct chip *chip)
{
    return RADIO(STATE) != DISABLED;
}

static void set_state(struct chip *chip, enum state state)
{
    RADIO(STATE) = state;
    chip_set_load(chip, SIM_LOAD_RECEIVE, state >= RX_RAMP && state <= RX_DISABLE);
    chip_set_load(chip, SIM_LOAD_TRANSMIT, state >= TX_RAMP);
    clock_update_load(chip);
}

static uint32_t max_length(const struct chip *chip)
{
    return RADIO(PCNF1) & 0xFF;
}

static void disabled(struct chip *chip)
{
    sim_radio_off(&chip->device->radio);
    set_state(chip, DISABLED);
    bus_raise(chip, PERIPHERAL_RADIO, EVENTS_DISABLED);
}

static void disable(struct chip *chip)
{
    bool transmitting = RADIO(STATE) >= TX_RAMP;
    if (radio_is_on(chip))
        set_state(chip, transmitting ? TX_DISABLE : RX_DISABLE);
    chip_set_alarm(chip, ALARM_RADIO, chip->now + (transmitting ? TX_RAMP_DOWN : 0), disabled);
}

static void end_packet(struct chip *chip)
{
    set_state(chip, RADIO(STATE) == TX ? TX_IDLE : RX_IDLE);
    bus_raise(chip, PERIPHERAL_RADIO, EVENTS_END);
    if (RADIO(SHORTS) & END_DISABLE)
        disable(chip);
}

static void transmit(struct chip *chip)
{
    const uint8_t *length_byte = bus_dma(chip, PERIPHERAL_RADIO, chip->state.radio.packet, 1);
    if (!length_byte)
        return;
    if (*length_byte > max_length(chip)) {
        chip_violation(chip, "radio: a packet of %u bytes would be cut to MAXLEN", *length_byte);
        return;
    }
    const uint8_t *payload = bus_dma(chip, PERIPHERAL_RADIO, chip->state.radio.packet + 1, *length_byte);
    if (!payload)
        return;
    uint64_t end = sim_radio_send(&chip->device->radio, chip->state.radio.channel, payload, *length_byte);
    bus_raise(chip, PERIPHERAL_RADIO, EVENTS_ADDRESS);
    chip_set_alarm(chip, ALARM_RADIO, end * MICROSECOND, end_packet);
}

static void receive(struct chip *chip)
{
    chip->state.radio.receiving = false;
    if (bus_dma(chip, PERIPHERAL_RADIO, chip->state.radio.packet, 1 + max_length(chip)) &&
        RADIO(RXADDRESSES) & 1)
        sim_radio_listen(&chip->device->radio, chip->state.radio.channel);
}

/* A hash of the settings that two radios must share to hear each other, without the bits that the hardware
 * ignores. Never 0, which would match any radio. */
static uint32_t format_digest(const struct chip *chip)
{
    const uint32_t parts[] = {RADIO(BASE0) >> 8, RADIO(PREFIX0) & 0xFF, RADIO(PCNF1) >> 16,
                              RADIO(CRCCNF),     RADIO(CRCPOLY) | 1,    RADIO(DATAWHITEIV) | 0x40,
                              RADIO(CRCINIT)};
    uint32_t digest = 0;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        digest = (digest ^ parts[i]) * 0x9E3779B1u; /* Any large odd number mixes the bits. */
    return digest | 1;
}

static void start(struct chip *chip)
{
    if (RADIO(STATE) != RX_IDLE && RADIO(STATE) != TX_IDLE) {
        chip_violation(chip, "radio: START in state %u", RADIO(STATE));
        return;
    }
    chip->state.radio.packet = RADIO(PACKETPTR);
    chip->device->radio.format = format_digest(chip);
    set_state(chip, RADIO(STATE) == TX_IDLE ? TX : RX);
    chip_set_alarm(chip, ALARM_RADIO, chip->now, RADIO(STATE) == TX ? transmit : receive);
}

static void ready(struct chip *chip)
{
    set_state(chip, RADIO(STATE) == TX_RAMP ? TX_IDLE : RX_IDLE);
    bus_raise(chip, PERIPHERAL_RADIO, EVENTS_READY);
    if (RADIO(SHORTS) & READY_START)
        start(chip);
}

static const char *reason_not_to_ramp(const struct chip *chip)
{
    if (!chip->state.clock.crystal_stable)
        return "enabled without the crystal";
    if (radio_is_on(chip))
        return "enabled without being disabled first (erratum 204)";
    if (RADIO(FREQUENCY) > HIGHEST_CHANNEL)
        return "a frequency outside the band";
    if (RADIO(PCNF1) & PCNF1_WHITENING && !(RADIO(CRCCNF) & CRCCNF_SKIP_ADDRESS))
        return "whitening with the address in the CRC (erratum 245)";
    if (RADIO(MODE) != MODE_2_MBIT || RADIO(PCNF0) != PCNF0_LENGTH_BYTE_ONLY ||
        (RADIO(PCNF1) & PCNF1_SHAPE) != PCNF1_3_BYTE_BASE || (RADIO(CRCCNF) & 3) != 3)
        return "only 2 Mbit/s with a 4-byte address, a length byte and a 3-byte CRC is modelled";
    return NULL;
}

static void ramp_up(struct chip *chip, enum state state)
{
    const char *reason = reason_not_to_ramp(chip);
    if (reason) {
        chip_violation(chip, "radio: %s", reason);
        return;
    }
    chip->state.radio.channel = RADIO(FREQUENCY);
    set_state(chip, state);
    chip_set_alarm(chip, ALARM_RADIO, chip->now + (RADIO(MODECNF0) & MODECNF0_FAST ? FAST_RAMP : SLOW_RAMP),
                   ready);
}

static void task(struct chip *chip, uint32_t offset)
{
    if (offset == TASKS_START)
        start(chip);
    else if (offset == TASKS_DISABLE)
        disable(chip);
    else
        ramp_up(chip, offset == TASKS_TXEN ? TX_RAMP : RX_RAMP);
}

static void written(struct chip *chip, uint32_t offset, uint32_t value)
{
    if (offset == SHORTS && value & ~(READY_START | END_DISABLE | ADDRESS_RSSISTART | DISABLED_RSSISTOP))
        chip_violation(chip, "register: the radio's shortcuts 0x%x are not all modelled", value);
}

static void address_matches(struct chip *chip)
{
    chip->state.radio.sampled = RADIO(SHORTS) & ADDRESS_RSSISTART;
    bus_raise(chip, PERIPHERAL_RADIO, EVENTS_ADDRESS);
}

/* Writes the received packet to RAM. The chip does so after a bad CRC too, so the model then writes
 * garbage. */
static void deliver(struct chip *chip)
{
    const struct sim_frame *frame = &chip->state.radio.frame;
    uint32_t length = frame->length < max_length(chip) ? frame->length : max_length(chip);
    uint8_t *packet = bus_dma(chip, PERIPHERAL_RADIO, chip->state.radio.packet, 1 + length);
    if (!packet)
        return;
    packet[0] = frame->length;
    for (uint32_t i = 0; i < length; i++)
        packet[1 + i] = chip->state.radio.intact ? frame->bytes[i] : ~frame->bytes[i];
    RADIO(CRCSTATUS) = chip->state.radio.intact && length == frame->length;
    if (chip->state.radio.sampled)
        RADIO(RSSISAMPLE) = -chip->state.radio.rssi & 0x7F;
    sim_radio_off(&chip->device->radio);
    end_packet(chip);
}

static void frame_began(void *context, const struct sim_frame *frame)
{
    (void)frame;
    struct chip *chip = context;
    if (RADIO(STATE) != RX || chip->state.radio.receiving)
        return;
    chip_enter(chip);
    chip->state.radio.receiving = true;
    chip_set_alarm(chip, ALARM_RADIO, chip->now + ADDRESS_TIME + RECEIVER_DELAY, address_matches);
    chip_leave(chip);
}

static void frame_ended(void *context, const struct sim_frame *frame, bool intact, int8_t rssi)
{
    struct chip *chip = context;
    if (RADIO(STATE) != RX)
        return;
    chip_enter(chip);
    chip->state.radio.frame = *frame;
    chip->state.radio.intact = intact;
    chip->state.radio.rssi = rssi;
    chip_set_alarm(chip, ALARM_RADIO, chip->now + RECEIVER_DELAY, deliver);
    chip_leave(chip);
}

static void reset(struct chip *chip)
{
    chip->device->radio.context = chip;
    chip->device->radio.began = frame_began;
    chip->device->radio.ended = frame_ended;
}

const struct peripheral_model radio_model = {
    "RADIO",        0x40001000,   REGISTERS(registers), .has_events = true,
    .reset = reset, .task = task, .written = written,
};
