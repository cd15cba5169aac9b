#include "tagfw/nrf52/crypto.h"

#include <string.h>

#include "tagfw/nrf52/cpu.h"

void crypto_encrypt(void *context, const uint8_t key[16], const uint8_t in[16], uint8_t out[16])
{
    static _Alignas(uint32_t) struct {
        uint8_t key[16], in[16], out[16];
    } block;

    (void)context;
    memcpy(block.key, key, sizeof block.key);
    memcpy(block.in, in, sizeof block.in);
    REG(ECB_ECBDATAPTR) = (uintptr_t)&block;
    /* Only the CCM and AAR blocks could abort it, and they are never used. */
    task_run(ECB_TASKS_STARTECB, ECB_EVENTS_ENDECB);
    memcpy(out, block.out, sizeof block.out);
}

void crypto_random(void *context, uint8_t *bytes, size_t length)
{
    (void)context;
    REG(RNG_CONFIG) = RNG_CONFIG_DERCEN; /* Bias correction: slower, but needed for keys. */
    event_clear(RNG_EVENTS_VALRDY);
    REG(RNG_TASKS_START) = 1;
    for (size_t i = 0; i < length; i++) {
        event_await(RNG_EVENTS_VALRDY);
        bytes[i] = (uint8_t)REG(RNG_VALUE);
    }
    REG(RNG_TASKS_STOP) = 1;
}
