/* How long things take on a 64 MHz nRF52, in microseconds. Firmware compiled for the host has no
 * instruction count, so it is charged these times instead. tests/unit/chip/energy_test.c compares an idle
 * cycle with the emulator's counts. */
#pragma once

#define COST_BOOT_US 1000 /* Assumed. */
#define COST_STEP_US 68   /* Waking, one step of the core and setting up the next; from the emulator. */
#define COST_CRYSTAL_START_US 360 /* Typical for the nRF52832's 32 MHz crystal. */
#define COST_CRYSTAL_LEAD_US 460  /* How long before the radio the firmware starts the crystal. */
#define COST_RAMP_UP_US 40        /* The radio's fast ramp-up. */
#define COST_ADDRESS_US 20        /* Preamble and address: five bytes at 2 Mbit/s. */
#define COST_AES_BLOCK_US 15      /* About 7 in the ECB peripheral; the rest is assumed for its driver. */
#define COST_RANDOM_BYTE_US 120   /* The RNG with bias correction. */
#define COST_BATTERY_US 60        /* One ADC sample with its set-up; assumed. */
#define COST_TEMPERATURE_US 50    /* 36 in the TEMP peripheral; the rest is assumed for its driver. */
#define COST_PICTURE_BYTE_US 8    /* Decoding one byte for the panel; from the emulator. */

#define SPI_WRITE_HERTZ 8000000 /* The fastest that the SPI master can run. */
#define SPI_READ_HERTZ 1000000  /* Reads are bit-banged. */
