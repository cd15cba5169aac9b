/* Steps that set a peripheral up correctly, for scripts that then use or misuse it. */
#pragma once

#include "tagfw/nrf52/registers.h"
#include "tests/unit/chip/script.h"

#define NVIC_ICPR 0xE000E280u
#define SCB_VTOR 0xE000ED08u
#define RADIO_TASKS_START 0x40001008u
#define SCB_SCR 0xE000ED10u
#define RTC0_INTENSET 0x4000B304u

#define PIN_CNF(pin) (P0_PIN_CNF + 4 * (pin))
#define SPARE_PAGE 0x10000u

#define CRYSTAL TRIGGER(CLOCK_TASKS_HFCLKSTART), AWAIT(CLOCK_EVENTS_HFCLKSTARTED)
#define SLOW_CLOCK TRIGGER(CLOCK_TASKS_LFCLKSTART), AWAIT(CLOCK_EVENTS_LFCLKSTARTED)

/* An 8-bit length, a 3-byte base address, up to 255 bytes and a 3-byte CRC. RAM gets a packet of 3 bytes. */
#define RADIO_SET_UP                                                                                         \
    WRITE(RADIO_MODE, RADIO_MODE_MODE_NRF_2MBIT), WRITE(RADIO_PCNF0, 8), WRITE(RADIO_PCNF1, 0x300FF),        \
        WRITE(RADIO_CRCCNF, 3), WRITE(RADIO_RXADDRESSES, 1), WRITE(RADIO_PACKETPTR, RAM),                    \
        WRITE(RAM, 0xCCBBAA03), WRITE(RADIO_SHORTS, RADIO_SHORTS_READY_START | RADIO_SHORTS_END_DISABLE)

/* These two are for the nRF52 DK's pins. */
#define SPIM_SET_UP                                                                                          \
    WRITE(P0_OUTSET, 1u << 22), WRITE(PIN_CNF(22), P0_PIN_CNF_DIR_OUTPUT),                                   \
        WRITE(PIN_CNF(25), P0_PIN_CNF_DIR_OUTPUT), WRITE(PIN_CNF(23), P0_PIN_CNF_DIR_OUTPUT),                \
        WRITE(SPIM1_PSEL_SCK, 25), WRITE(SPIM1_PSEL_MOSI, 23), WRITE(SPIM1_TXD_PTR, RAM),                    \
        WRITE(SPIM1_ENABLE, SPIM1_ENABLE_ENABLE_ENABLED)

#define UARTE_SET_UP                                                                                         \
    WRITE(UARTE0_PSEL_TXD, 6), WRITE(UARTE0_PSEL_RXD, 8), WRITE(UARTE0_PSEL_RTS, 5),                         \
        WRITE(UARTE0_PSEL_CTS, 7), WRITE(UARTE0_BAUDRATE, UARTE0_BAUDRATE_BAUDRATE_BAUD1M),                  \
        WRITE(UARTE0_TXD_PTR, RAM), WRITE(UARTE0_RXD_PTR, RAM),                                              \
        WRITE(UARTE0_ENABLE, UARTE0_ENABLE_ENABLE_ENABLED)
