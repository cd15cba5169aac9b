/* ECB: encrypts one block with AES-128. */
#include <mbedtls/aes.h>

#include "sim/chip/internal.h"

enum {
    TASKS_STARTECB = 0x000,
    EVENTS_ENDECB = 0x100,
    ECBDATAPTR = 0x504,
};

/* Offsets in the memory that ECBDATAPTR points at. */
enum {
    KEY = 0,
    CLEARTEXT = 16,
    CIPHERTEXT = 32,
    DATA_BYTES = 48,
};

#define ENCRYPTION (7 * MICROSECOND) /* Typical. */

static const struct register_model registers[] = {
    {NAMED(TASKS_STARTECB)},
    {NAMED(EVENTS_ENDECB)},
    {NAMED(ECBDATAPTR)},
};

static void encrypted(struct chip *chip)
{
    uint8_t *data = bus_dma(chip, PERIPHERAL_ECB, VALUE(chip, PERIPHERAL_ECB, ECBDATAPTR), DATA_BYTES);
    if (!data)
        return;
    mbedtls_aes_context aes;
    mbedtls_aes_init(&aes);
    mbedtls_aes_setkey_enc(&aes, data + KEY, 128);
    mbedtls_aes_crypt_ecb(&aes, MBEDTLS_AES_ENCRYPT, data + CLEARTEXT, data + CIPHERTEXT);
    mbedtls_aes_free(&aes);
    bus_raise(chip, PERIPHERAL_ECB, EVENTS_ENDECB);
}

static void task(struct chip *chip, uint32_t offset)
{
    (void)offset;
    chip_start_operation(chip, ALARM_ECB, ENCRYPTION, encrypted);
}

const struct peripheral_model ecb_model = {"ECB", 0x4000E000, REGISTERS(registers), .has_events = true,
                                           .task = task};
