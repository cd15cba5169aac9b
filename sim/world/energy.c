#include "sim/world/energy.h"

/* In microamperes; each pair is {LDO, DC/DC}. The nRF52840's are mostly from its product specification.
 * The other chips' have not been confirmed against theirs. */
struct currents {
    double sleep_on_rc;
    double cpu[2];
    double receive[2];
    double transmit[2];
};

static const struct currents chips[] = {
    [SIM_NRF52811] = {1.5, {4200, 2200}, {12000, 6700}, {10500, 5800}},
    [SIM_NRF52832] = {2.0, {7400, 3700}, {13700, 6900}, {12500, 7100}},
    [SIM_NRF52840] = {3.16, {6300, 3300}, {11300, 6860}, {10800, 6400}},
};

/* These three are the nRF52840's, used for every chip. */
#define RC_OSCILLATOR_UA 0.7
#define SLOW_CRYSTAL_UA 0.23
#define FAST_CRYSTAL_UA 650.0 /* The 32 MHz crystal, with the clock tree and one timer. */
/* These are assumed. */
#define SPI_UA 1000.0
#define LED_UA 2000.0
#define FLASH_DCDC_UA 4000
#define FLASH_LDO_UA 8000

static double load_current(const struct sim_energy *energy, enum sim_load load)
{
    const struct currents *chip = &chips[energy->chip];
    switch (load) {
    case SIM_LOAD_CPU:
        return chip->cpu[energy->dcdc];
    case SIM_LOAD_CRYSTAL:
        return FAST_CRYSTAL_UA;
    case SIM_LOAD_RECEIVE:
        return chip->receive[energy->dcdc];
    case SIM_LOAD_TRANSMIT:
        return chip->transmit[energy->dcdc];
    case SIM_LOAD_FLASH:
        return energy->dcdc ? FLASH_DCDC_UA : FLASH_LDO_UA;
    case SIM_LOAD_SPI:
        return SPI_UA;
    default:
        return LED_UA;
    }
}

const char *sim_load_name(enum sim_load load)
{
    static const char *const names[SIM_LOAD_COUNT] = {"cpu",   "crystal", "receive", "transmit",
                                                      "flash", "spi",     "led"};
    return names[load];
}

double sim_energy_load_charge(const struct sim_energy *energy, enum sim_load load)
{
    return load_current(energy, load) * (double)energy->microseconds[load] / 1e6;
}

double sim_energy_sleep_charge(const struct sim_energy *energy, uint64_t elapsed_us)
{
    double saved = energy->rc_clock ? 0 : RC_OSCILLATOR_UA - SLOW_CRYSTAL_UA;
    return (chips[energy->chip].sleep_on_rc - saved) * (double)elapsed_us / 1e6;
}

double sim_energy_total_charge(const struct sim_energy *energy, uint64_t elapsed_us)
{
    double charge = sim_energy_sleep_charge(energy, elapsed_us);
    for (enum sim_load load = 0; load < SIM_LOAD_COUNT; load++)
        charge += sim_energy_load_charge(energy, load);
    return charge;
}
