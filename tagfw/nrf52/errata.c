#include "tagfw/nrf52/errata.h"

#include "tagfw/nrf52/config.h"
#include "tagfw/nrf52/cpu.h"

/* These addresses, and the values written to them, are from Nordic's errata sheets and start-up code. The
 * names are ours. */
#define FACTORY_REVISION 0x10000134u
#define FACTORY_CLOCK_TRIM 0x10000244u
#define FACTORY_RAM_TRIM 0x10000258u
#define CLOCK_TRIM 0x4000053Cu
#define CALIBRATION_CONTROL 0x40000C34u
#define RAM_TRIM 0x40000EE4u
#define RADIO_FIXES 0x4000173Cu
#define RADIO_GAIN 0x40001774u
#define DMA_CLOCK_CONTROL 0x4007AC84u

static void copy_words(uint32_t to, uint32_t from, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        REG(to + 4 * i) = REG(from + 4 * i);
}

/* Later chip revisions lock the debug port unless both UICR and the firmware open it. Copying UICR's setting
 * leaves the choice to whoever flashes the tag. */
static void pass_on_debug_setting(void)
{
    static const uint8_t first_locking_revision[] = {[NRF52811] = 1, [NRF52832] = 7, [NRF52840] = 5};
    if (REG(FACTORY_REVISION) >= first_locking_revision[nrf_board.chip])
        REG(APPROTECT_DISABLE) = REG(UICR_APPROTECT);
}

void errata_at_boot(void)
{
    if (nrf_board.chip == NRF52832)
        REG(RAM_TRIM) = REG(FACTORY_RAM_TRIM) & 0x4F; /* Erratum 108: RAM is unreliable after sleep. */
    if (nrf_board.chip == NRF52811)
        REG(RAM_TRIM) |= 0xF; /* Erratum 217: the RAM's trim is wrong. */
    if (nrf_board.chip != NRF52840)
        REG(CLOCK_TRIM) = REG(FACTORY_CLOCK_TRIM) >> 13 & 7; /* Erratum 31: the clock's trim is not loaded. */
    if (nrf_board.chip != NRF52832)
        REG(DMA_CLOCK_CONTROL) = 2; /* Erratum 246: sleep may draw 350 µA too much. */

    /* Erratum 36: a reset does not clear these. */
    REG(CLOCK_EVENTS_DONE) = 0;
    REG(CLOCK_EVENTS_CTTO) = 0;
    REG(CLOCK_CTIV) = 0;

    /* Erratum 66: the thermometer's factory calibration is not loaded. */
    copy_words(TEMP_A0, FICR_TEMP_A0, 6);
    copy_words(TEMP_B0, FICR_TEMP_B0, 6);
    copy_words(TEMP_T0, FICR_TEMP_T0, 5);

    pass_on_debug_setting();
}

void errata_for_radio(void)
{
    if (nrf_board.chip != NRF52832)
        return;
    /* Errata 102 and 106: the nRF52832 loses packets. On its first revision the workaround costs 3 dB of
     * sensitivity. Later revisions have a fix, which must be switched on (erratum 182). */
    bool is_first_revision = (REG(FICR_INFO_VARIANT) >> 8 & 0xFF) == 'B';
    if (is_first_revision)
        REG(RADIO_GAIN) = (REG(RADIO_GAIN) & ~1u) | 1u << 24;
    else
        REG(RADIO_FIXES) |= 1u << 10;
}

void errata_for_calibration(bool calibrating)
{
    /* Erratum 192: the calibration can leave the RC oscillator's frequency wrong. */
    if (nrf_board.chip != NRF52811)
        REG(CALIBRATION_CONTROL) = calibrating ? 2 : 0;
}
