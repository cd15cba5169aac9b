#include "tagfw/nrf52/radio.h"

#include <string.h>

#include "proto/air/radio.h"
#include "tagfw/nrf52/clock.h"
#include "tagfw/nrf52/cpu.h"
#include "tagfw/nrf52/errata.h"

#define TRANSMIT_DBM 0
#define WAKE_UP_US 6               /* From an event to the instruction that acts on it. */
#define START_US (WAKE_UP_US + 40) /* The radio's fast ramp-up takes 40 µs. */
#define RECEIVER_DELAY_US 5        /* Receive events come this long after the bits on the air. */
/* Listening goes on this long past `until`: a tick for rounding, and one to receive an address that began
 * just in time. */
#define TICKS_TO_MATCH_ADDRESS 2

/* The layout that the radio's DMA reads and writes. */
static struct {
    uint8_t length;
    uint8_t frame[AIR_MAX_FRAME_BYTES];
} packet;

void radio_init(void)
{
    REG(RADIO_MODE) = RADIO_MODE_MODE_NRF_2MBIT;
    REG(RADIO_MODECNF0) = RADIO_MODECNF0_RU_FAST | RADIO_MODECNF0_DTX_CENTER;
    REG(RADIO_TXPOWER) = FIELD(RADIO_TXPOWER_TXPOWER, TRANSMIT_DBM);
    REG(RADIO_PCNF0) = FIELD(RADIO_PCNF0_LFLEN, 8);
    REG(RADIO_PCNF1) = FIELD(RADIO_PCNF1_MAXLEN, sizeof packet.frame) |
                       FIELD(RADIO_PCNF1_BALEN, AIR_BASE_ADDRESS_BYTES) | RADIO_PCNF1_WHITEEN;
    REG(RADIO_DATAWHITEIV) = AIR_WHITENING_SEED;
    REG(RADIO_BASE0) = AIR_BASE_ADDRESS;
    REG(RADIO_PREFIX0) = FIELD(RADIO_PREFIX0_AP0, AIR_ADDRESS_PREFIX);
    REG(RADIO_RXADDRESSES) = RADIO_RXADDRESSES_ADDR0;
    /* The CRC leaves out the address; otherwise good packets can fail it (errata 143 and 245). */
    REG(RADIO_CRCCNF) = FIELD(RADIO_CRCCNF_LEN, AIR_CRC_BYTES) | RADIO_CRCCNF_SKIPADDR_SKIP;
    REG(RADIO_CRCPOLY) = AIR_CRC_POLYNOMIAL;
    REG(RADIO_CRCINIT) = AIR_CRC_INITIAL;
    REG(RADIO_PACKETPTR) = (uintptr_t)&packet;
    /* The radio is disabled after every packet, which also avoids erratum 204's stray emissions. */
    REG(RADIO_SHORTS) = RADIO_SHORTS_READY_START | RADIO_SHORTS_END_DISABLE | RADIO_SHORTS_ADDRESS_RSSISTART |
                        RADIO_SHORTS_DISABLED_RSSISTOP;
    errata_for_radio();
}

uint64_t radio_start_tick(uint64_t at)
{
    return at > START_US ? clock_tick_at(at - START_US) : 0;
}

static void prepare(uint8_t channel)
{
    REG(RADIO_FREQUENCY) = FIELD(RADIO_FREQUENCY_FREQUENCY, channel);
    event_clear(RADIO_EVENTS_ADDRESS);
    event_clear(RADIO_EVENTS_DISABLED);
    dma_barrier();
}

/* True if a packet came, good or bad. */
static bool receive_packet(uint64_t last_tick)
{
    REG(RADIO_TASKS_RXEN) = 1;
    if (clock_await(RADIO_EVENTS_DISABLED, last_tick))
        return true;
    /* A packet that has begun is given time to end. */
    if (REG(RADIO_EVENTS_ADDRESS) &&
        clock_await(RADIO_EVENTS_DISABLED,
                    clock_tick_after(clock_now() + air_time_us(sizeof packet.frame)) + 1))
        return true;
    task_run(RADIO_TASKS_DISABLE, RADIO_EVENTS_DISABLED);
    return false;
}

void radio_listen(const struct action *action, struct outcome *outcome)
{
    uint64_t last_tick = clock_tick_at(action->until) + TICKS_TO_MATCH_ADDRESS;
    prepare(action->channel);
    clock_await(NO_EVENT, radio_start_tick(action->at));
    while (clock_ticks() < last_tick && receive_packet(last_tick)) {
        /* clock_now is the start of the present tick, so half a tick is added. */
        uint64_t ended = clock_now() + TICK_US / 2 - WAKE_UP_US - RECEIVER_DELAY_US;
        dma_barrier();
        if (REG(RADIO_CRCSTATUS) == RADIO_CRCSTATUS_CRCSTATUS_CRCOK && packet.length > 0) {
            *outcome = (struct outcome){
                .kind = OUTCOME_FRAME,
                .frame_at = ended - air_time_us(packet.length),
                .frame = packet.frame,
                .length = packet.length,
                .rssi = (int8_t)-REG(RADIO_RSSISAMPLE),
            };
            return;
        }
        prepare(action->channel);
    }
    outcome->kind = OUTCOME_TIMEOUT;
}

void radio_send(const struct action *action, struct outcome *outcome)
{
    packet.length = action->length;
    memmove(packet.frame, action->frame, action->length);
    prepare(action->channel);
    if (action->at != ACTION_AT_ONCE) {
        /* From this tick on, the frame might start more than ACTION_JITTER_US late. */
        uint64_t too_late = radio_start_tick(action->at + ACTION_JITTER_US);
        uint64_t nearest = radio_start_tick(action->at + TICK_US / 2);
        if (clock_ticks() >= too_late) {
            outcome->kind = OUTCOME_LATE;
            return;
        }
        clock_await(NO_EVENT, nearest);
    }
    REG(RADIO_TASKS_TXEN) = 1;
    *outcome = (struct outcome){.kind = OUTCOME_SENT, .frame_at = clock_now() + START_US};
    /* clock_await, unlike event_await, keeps the serial port going. If the radio never finishes, the watchdog
     * restarts the chip. */
    while (!clock_await(RADIO_EVENTS_DISABLED, clock_ticks() + TICKS_PER_SECOND))
        continue;
}
