#include "tagfw/nrf52/spi.h"

#include <string.h>

#include "tagfw/nrf52/gpio.h"

/* In 3-wire mode a word is the D/C bit and a byte, so eight of them fill nine of SPIM's bytes. */
#define WORD_BITS 9
#define GROUP_WORDS 8
#define GROUP_BYTES 9

static const struct panel_pins *const pins = &nrf_board.panel;

/* DMA cannot read flash, so bytes are copied here. 255 is the longest transfer that all three chips allow. */
static uint8_t buffer[SPIM1_TXD_MAXCNT_MAXCNT];
static bool reading;

void spi_init(void)
{
    REG(SPIM1_PSEL_SCK) = pins->clock;
    REG(SPIM1_PSEL_MOSI) = pins->data;
    REG(SPIM1_FREQUENCY) = SPIM1_FREQUENCY_FREQUENCY_M8;
    REG(SPIM1_TXD_PTR) = (uintptr_t)buffer;
}

/* Between transfers SPIM is off, which leaves its pins to GPIO. */
static void send_buffer(size_t length)
{
    REG(SPIM1_ENABLE) = SPIM1_ENABLE_ENABLE_ENABLED;
    REG(SPIM1_TXD_MAXCNT) = length;
    task_run(SPIM1_TASKS_START, SPIM1_EVENTS_END);
    REG(SPIM1_ENABLE) = 0;
}

static void write_four_wire(bool is_data, const uint8_t *bytes, size_t length)
{
    gpio_write(pins->data_command, is_data);
    while (length) {
        size_t piece = length < sizeof buffer ? length : sizeof buffer;
        memcpy(buffer, bytes, piece);
        send_buffer(piece);
        bytes += piece;
        length -= piece;
    }
}

static void pack_group(bool is_data, const uint8_t bytes[GROUP_WORDS], uint8_t packed[GROUP_BYTES])
{
    uint32_t bits = 0;
    for (unsigned i = 0; i < GROUP_WORDS; i++) {
        bits = bits << WORD_BITS | is_data << 8 | bytes[i];
        packed[i] = (uint8_t)(bits >> (i + 1));
    }
    packed[GROUP_WORDS] = (uint8_t)bits;
}

static void write_three_wire(bool is_data, const uint8_t *bytes, size_t length)
{
    while (length >= GROUP_WORDS) {
        size_t filled = 0;
        for (; length >= GROUP_WORDS && filled + GROUP_BYTES <= sizeof buffer; filled += GROUP_BYTES) {
            pack_group(is_data, bytes, buffer + filled);
            bytes += GROUP_WORDS;
            length -= GROUP_WORDS;
        }
        send_buffer(filled);
    }
    /* The last words are sent in software. SPIM sends whole bytes, and the panel would read the padding as
     * the start of another word. */
    for (size_t i = 0; i < length; i++)
        gpio_shift_out(pins->clock, pins->data, is_data << 8 | bytes[i], WORD_BITS);
}

void spi_write(bool is_data, const uint8_t *bytes, size_t length)
{
    spi_end_read();
    if (nrf_board.three_wire)
        write_three_wire(is_data, bytes, length);
    else
        write_four_wire(is_data, bytes, length);
}

/* The pull-up makes an adapter that passes no answers read as ones, not as noise. */
static void begin_read(void)
{
    if (nrf_board.three_wire) {
        gpio_write(pins->select, false);
        /* The panel answers on the falling edge of the D/C bit, so let go of the line before that. */
        gpio_write(pins->data, true);
        gpio_write(pins->clock, true);
        gpio_input(pins->data, GPIO_PULL_UP);
        gpio_write(pins->clock, false);
    } else {
        /* The UC8179 answers as chip select falls, so that comes last. */
        gpio_input(pins->data, GPIO_PULL_UP);
        gpio_write(pins->data_command, true);
        gpio_write(pins->select, false);
    }
    reading = true;
}

void spi_read(uint8_t *bytes, size_t length)
{
    if (!reading)
        begin_read();
    for (size_t i = 0; i < length; i++) {
        uint8_t byte = 0;
        for (unsigned bit = 0; bit < 8; bit++) {
            cpu_spin(1);
            gpio_write(pins->clock, true);
            byte = (uint8_t)(byte << 1 | gpio_read(pins->data));
            gpio_write(pins->clock, false);
        }
        bytes[i] = byte;
    }
}

void spi_end_read(void)
{
    if (reading)
        gpio_output(pins->data, false);
    reading = false;
}
