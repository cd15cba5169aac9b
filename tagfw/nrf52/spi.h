/* Bytes to and from the panel over its one data line, in 4-wire or 3-wire mode as the board says. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

void spi_init(void);

/* Sends at 8 MHz by DMA, and sleeps until that is done. The bytes may be in flash. */
void spi_write(bool is_data, const uint8_t *bytes, size_t length);

/* Reads in software, at under 1 MHz. It lowers chip select if that is high. The panel then drives the data
 * line until spi_end_read or the next write. */
void spi_read(uint8_t *bytes, size_t length);

/* Takes the data line back; call it once chip select is high. */
void spi_end_read(void);
