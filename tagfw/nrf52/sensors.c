#include "tagfw/nrf52/sensors.h"

#include "tagfw/nrf52/cpu.h"
#include "tagfw/nrf52/crystal.h"

/* A gain of 1/6 against 0.6 V, in 12 bits. */
#define FULL_SCALE_MILLIVOLTS 3600
#define FULL_SCALE_STEPS 4096

int32_t sensors_quarter_degrees(void)
{
    crystal_start();
    task_run(TEMP_TASKS_START, TEMP_EVENTS_DATARDY);
    int32_t reading = (int32_t)REG(TEMP_TEMP);
    REG(TEMP_TASKS_STOP) = 1;
    return reading;
}

uint16_t sensors_millivolts(void)
{
    static volatile int16_t sample;

    /* Erratum 212 follows a change of the ADC's set-up, and this set-up is always the same. */
    REG(SAADC_RESOLUTION) = SAADC_RESOLUTION_VAL_12BIT;
    REG(SAADC_CH_CONFIG) =
        SAADC_CH_CONFIG_GAIN_GAIN1_6 | SAADC_CH_CONFIG_REFSEL_INTERNAL | SAADC_CH_CONFIG_TACQ_10US;
    REG(SAADC_CH_PSELP) = SAADC_CH_PSELP_PSELP_VDD;
    REG(SAADC_RESULT_PTR) = (uintptr_t)&sample;
    REG(SAADC_RESULT_MAXCNT) = 1;

    REG(SAADC_ENABLE) = SAADC_ENABLE_ENABLE;
    task_run(SAADC_TASKS_START, SAADC_EVENTS_STARTED);
    task_run(SAADC_TASKS_SAMPLE, SAADC_EVENTS_END);
    task_run(SAADC_TASKS_STOP, SAADC_EVENTS_STOPPED);
    REG(SAADC_ENABLE) = 0;

    return sample > 0 ? (uint16_t)(sample * FULL_SCALE_MILLIVOLTS / FULL_SCALE_STEPS) : 0;
}
