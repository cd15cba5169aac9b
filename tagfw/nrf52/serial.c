/* Each direction is a ring that DMA works on. UARTE does not say how far a transfer has come, so a
 * timer counts the received bytes through PPI. */
#include "tagfw/nrf52/serial.h"

#include <string.h>

#include "proto/link/framing.h"
#include "tagfw/nrf52/clock.h"
#include "tagfw/nrf52/crystal.h"
#include "tagfw/nrf52/gpio.h"

_Static_assert(LINK_BAUD == 1000000, "serial_open sets BAUDRATE to BAUD1M");

/* Positions count bytes since boot. */
struct ring {
    uint8_t *bytes;
    uint32_t size;
    uint32_t cpu;     /* How far the core has read, or written. */
    uint32_t dma;     /* Where the running transfer began, */
    uint32_t dma_end; /* and where it ends; the same if none is running. */
};

static struct ring incoming, outgoing;

static uint32_t min_u32(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/* The DMA's count has 16 bits on the nRF52840 and 8 on the nRF52832. */
static uint32_t longest_transfer(void)
{
    return nrf_board.chip == NRF52840 ? UINT16_MAX : UINT8_MAX;
}

/* If one transfer can cover the whole ring, the receiver restarts itself and never waits for the CPU.
 * Otherwise RTS holds the sender back between transfers. */
static bool receives_endlessly(void)
{
    return longest_transfer() >= incoming.size;
}

static uint8_t *ring_at(const struct ring *ring, uint32_t position)
{
    return ring->bytes + position % ring->size;
}

static uint32_t before_wrap(const struct ring *ring, uint32_t position, uint32_t wanted)
{
    return min_u32(wanted, ring->size - position % ring->size);
}

/* The registers of one direction. */
struct channel {
    uint32_t pointer, count, start, end;
};

static const struct channel receiver = {UARTE0_RXD_PTR, UARTE0_RXD_MAXCNT, UARTE0_TASKS_STARTRX,
                                        UARTE0_EVENTS_ENDRX};
static const struct channel transmitter = {UARTE0_TXD_PTR, UARTE0_TXD_MAXCNT, UARTE0_TASKS_STARTTX,
                                           UARTE0_EVENTS_ENDTX};

/* Keeps DMA going up to the position `limit`. True if a transfer had ended. */
static bool advance_dma(struct ring *ring, const struct channel *channel, uint32_t limit)
{
    bool ended = REG(channel->end);
    if (ended) {
        event_clear(channel->end);
        ring->dma = ring->dma_end;
    }
    if (ring->dma == ring->dma_end && ring->dma != limit) {
        uint32_t length = before_wrap(ring, ring->dma, min_u32(limit - ring->dma, longest_transfer()));
        ring->dma_end += length;
        REG(channel->pointer) = (uintptr_t)ring_at(ring, ring->dma);
        REG(channel->count) = length;
        dma_barrier();
        REG(channel->start) = 1;
    }
    return ended;
}

static bool advance_both(void)
{
    bool sent = advance_dma(&outgoing, &transmitter, outgoing.cpu);
    bool received = !receives_endlessly() && advance_dma(&incoming, &receiver, incoming.cpu + incoming.size);
    return sent || received;
}

static uint32_t count_unread(void)
{
    REG(TIMER1_TASKS_CAPTURE) = 1;
    uint32_t unread = REG(TIMER1_CC) - incoming.cpu;
    dma_barrier();
    if (!receives_endlessly())
        return min_u32(unread, incoming.dma_end - incoming.cpu); /* The rest is in UARTE's FIFO. */
    if (unread <= incoming.size)
        return unread;
    incoming.cpu += unread; /* Overrun: drop it all. The link recovers at the next frame. */
    return 0;
}

static size_t read_bytes(void *context, uint8_t *bytes, size_t capacity)
{
    (void)context;
    uint32_t length = min_u32(count_unread(), capacity);
    uint32_t first = before_wrap(&incoming, incoming.cpu, length);
    memcpy(bytes, ring_at(&incoming, incoming.cpu), first);
    memcpy(bytes + first, incoming.bytes, length - first);
    incoming.cpu += length;
    advance_both();
    return length;
}

static size_t write_bytes(void *context, const uint8_t *bytes, size_t wanted)
{
    (void)context;
    uint32_t length = min_u32(outgoing.size - (outgoing.cpu - outgoing.dma), wanted);
    uint32_t first = before_wrap(&outgoing, outgoing.cpu, length);
    memcpy(ring_at(&outgoing, outgoing.cpu), bytes, first);
    memcpy(outgoing.bytes, bytes + first, length - first);
    outgoing.cpu += length;
    advance_both();
    return length;
}

static void connect_pins(const struct serial_pins *pins)
{
    gpio_output(pins->transmit, true);
    gpio_output(pins->request_to_send, true);
    gpio_input(pins->receive, GPIO_PULL_UP);
    gpio_input(pins->clear_to_send, GPIO_PULL_DOWN); /* Unconnected means clear to send. */
    REG(UARTE0_PSEL_TXD) = pins->transmit;
    REG(UARTE0_PSEL_RXD) = pins->receive;
    REG(UARTE0_PSEL_RTS) = pins->request_to_send;
    REG(UARTE0_PSEL_CTS) = pins->clear_to_send;
}

static void count_received_bytes(void)
{
    REG(TIMER1_MODE) = TIMER1_MODE_MODE_LOWPOWERCOUNTER;
    REG(TIMER1_BITMODE) = TIMER1_BITMODE_BITMODE_32BIT;
    REG(TIMER1_TASKS_START) = 1;
    REG(PPI_CH_EEP) = UARTE0_EVENTS_RXDRDY;
    REG(PPI_CH_TEP) = TIMER1_TASKS_COUNT;
    REG(PPI_CHENSET) = PPI_CHENSET_CH0;
}

struct serial_port serial_open(uint8_t *in, uint32_t in_bytes, uint8_t *out, uint32_t out_bytes)
{
    incoming = (struct ring){.bytes = in, .size = in_bytes};
    outgoing = (struct ring){.bytes = out, .size = out_bytes};
    crystal_keep_on();
    connect_pins(&nrf_board.serial);
    count_received_bytes();
    REG(UARTE0_BAUDRATE) = UARTE0_BAUDRATE_BAUDRATE_BAUD1M;
    REG(UARTE0_CONFIG) = UARTE0_CONFIG_HWFC;
    REG(UARTE0_ENABLE) = UARTE0_ENABLE_ENABLE_ENABLED;

    event_arm(transmitter.end);
    if (receives_endlessly())
        REG(UARTE0_SHORTS) = UARTE0_SHORTS_ENDRX_STARTRX;
    else
        event_arm(receiver.end);
    advance_dma(&incoming, &receiver, incoming.size);
    clock_set_wake_handler(advance_both);
    return (struct serial_port){.read = read_bytes, .write = write_bytes};
}
