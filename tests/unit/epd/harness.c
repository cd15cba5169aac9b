#include "tests/unit/epd/harness.h"

#include <string.h>

static void record_power(void *context, bool on)
{
    struct harness *harness = context;
    fputs(on ? "ON\n" : "OFF\n", harness->recorder);
    harness->slept_before_power_off = harness_record(harness).asleep;
    harness->model_bus.power(&harness->runner, on);
}

static void record_reset(void *context, bool level)
{
    struct harness *harness = context;
    if (!level)
        fputs("RESET\n", harness->recorder);
    harness->model_bus.set_reset(&harness->runner, level);
}

static void record_select(void *context, bool selected)
{
    struct harness *harness = context;
    harness->model_bus.select(&harness->runner, selected);
}

static void record_write(void *context, bool is_data, const uint8_t *bytes, size_t length)
{
    static const char digits[] = "0123456789abcdef";
    struct harness *harness = context;
    fputc(is_data ? 'D' : 'C', harness->recorder);
    for (size_t i = 0; i < length; i++)
        fwrite((char[]){' ', digits[bytes[i] >> 4], digits[bytes[i] & 15]}, 3, 1, harness->recorder);
    fputc('\n', harness->recorder);
    harness->model_bus.write(&harness->runner, is_data, bytes, length);
}

static void record_read(void *context, uint8_t *bytes, size_t length)
{
    struct harness *harness = context;
    fputs("READ\n", harness->recorder);
    harness->model_bus.read(&harness->runner, bytes, length);
}

static void record_delay(void *context, uint32_t milliseconds)
{
    struct harness *harness = context;
    fprintf(harness->recorder, "DELAY %u\n", milliseconds);
    harness->model_bus.delay_ms(&harness->runner, milliseconds);
}

static bool record_wait(void *context, bool level, uint32_t timeout_ms)
{
    struct harness *harness = context;
    if (level == harness->idle_level)
        fputs("WAIT\n", harness->recorder);
    return harness->model_bus.await_busy(&harness->runner, level, timeout_ms);
}

struct harness *harness_new(const char *panel_id)
{
    struct harness *harness = calloc(1, sizeof *harness);
    const struct panel *panel = panel_by_id(panel_id);
    assert_non_null(harness);
    harness->device.panel = sim_panel_new(panel_id, &harness->device.violations);
    assert_non_null(harness->device.panel);
    harness->runner.device = &harness->device;
    harness->model_bus = host_panel_bus(&harness->runner);
    harness->bus = (struct panel_bus){harness,      record_power, record_reset, record_select,
                                      record_write, record_read,  record_delay, record_wait};
    harness->idle_level = panel && (panel->controller == PANEL_UC8179 || panel->controller == PANEL_FOUR_INK);
    harness->recorder = open_memstream(&harness->trace, &harness->trace_length);
    return harness;
}

void harness_free(struct harness *harness)
{
    fclose(harness->recorder);
    free(harness->trace);
    sim_panel_free(harness->device.panel);
    sim_violations_clear(&harness->device.violations);
    free(harness);
}

const char *harness_recording(struct harness *harness)
{
    fflush(harness->recorder);
    return harness->trace;
}

static void play_bytes(struct harness *harness, const char *text, bool starts_with_command)
{
    for (bool is_data = !starts_with_command;; is_data = true) {
        char *end;
        uint8_t byte = (uint8_t)strtoul(text, &end, 16);
        if (end == text)
            return;
        harness->model_bus.write(&harness->runner, is_data, &byte, 1);
        text = end;
    }
}

static bool is_event(const char *event, const char *name)
{
    return strncmp(event, name, strlen(name)) == 0;
}

static void play_event(struct harness *harness, const char *event)
{
    const struct panel_bus *bus = &harness->model_bus;
    if (is_event(event, "C ")) {
        bus->select(bus->context, false);
        bus->select(bus->context, true);
        play_bytes(harness, event + 2, true);
    } else if (is_event(event, "D ")) {
        play_bytes(harness, event + 2, false);
    } else if (is_event(event, "FILL ")) {
        char *byte;
        for (unsigned long left = strtoul(event + 5, &byte, 10); left > 0; left--)
            play_bytes(harness, byte, false);
    } else if (is_event(event, "DELAY ")) {
        bus->delay_ms(bus->context, (uint32_t)strtoul(event + 6, NULL, 10));
    } else if (is_event(event, "RESET")) {
        bus->set_reset(bus->context, false);
        bus->delay_ms(bus->context, 1);
        bus->set_reset(bus->context, true);
    } else if (is_event(event, "WAIT")) {
        bus->delay_ms(bus->context, 1);
        assert_true(
            bus->await_busy(bus->context, harness->idle_level, 120000)); /* Longer than any refresh. */
    } else if (is_event(event, "READ")) {
        bus->read(bus->context, &harness->last_read, 1);
    } else if (is_event(event, "ON") || is_event(event, "OFF")) {
        bus->power(bus->context, is_event(event, "ON"));
    } else {
        fail_msg("unknown event: %s", event);
    }
}

void harness_play(struct harness *harness, const char *trace)
{
    char *copy = strdup(trace), *rest = copy;
    for (const char *event; (event = strsep(&rest, "|\n")) != NULL;) {
        event += strspn(event, " ");
        if (*event)
            play_event(harness, event);
    }
    free(copy);
}

struct sim_panel_conditions *harness_conditions(struct harness *harness)
{
    return sim_panel_conditions(harness->device.panel);
}

struct sim_panel_record harness_record(struct harness *harness)
{
    return sim_panel_record(harness->device.panel, harness->runner.time);
}

const struct bitmap *harness_glass(struct harness *harness)
{
    return sim_panel_glass(harness->device.panel, harness->runner.time);
}

void harness_expect_violations(const struct harness *harness, const char *kinds)
{
    const struct sim_violations *violations = &harness->device.violations;
    char found[512] = "";
    for (size_t i = 0, at = 0; i < violations->kept; i++)
        at += (size_t)snprintf(found + at, sizeof found - at, "%s%.*s", i ? " " : "",
                               (int)strcspn(violations->messages[i], ":"), violations->messages[i]);
    for (size_t i = 0; strcmp(found, kinds) != 0 && i < violations->kept; i++)
        print_error("%s\n", violations->messages[i]);
    assert_string_equal(found, kinds);
}

enum epd_result harness_show(struct harness *harness, const struct panel *panel,
                             const struct epd_source *picture, const struct epd_source *shown)
{
    struct epd epd;
    enum epd_result result = epd_wake(&epd, &harness->bus, panel);
    if (result == EPD_OK)
        result = epd_load(&epd, picture, shown);
    if (result == EPD_OK) {
        struct epd_wait wait = epd_refresh(&epd);
        assert_true(harness->bus.await_busy(harness, wait.idle_level, wait.timeout_ms));
    }
    enum epd_result finished = epd_finish(&epd);
    return result == EPD_OK ? finished : result;
}

struct bitmap random_picture(const struct panel *panel, uint64_t seed)
{
    struct bitmap picture = {panel->width, panel->height, bitmap_stride(panel->width), {NULL, NULL}};
    size_t plane_bytes = (size_t)picture.stride * picture.height;
    picture.planes[0] = calloc(2, plane_bytes);
    assert_non_null(picture.planes[0]);
    picture.planes[1] = panel->inks > 2 ? picture.planes[0] + plane_bytes : NULL;
    for (size_t y = 0; y < picture.height; y++) {
        for (size_t x = 0; x < picture.width; x++) {
            unsigned ink = test_random_below(&seed, panel->inks);
            for (size_t plane = 0; plane < 2; plane++)
                picture.planes[0][plane * plane_bytes + y * picture.stride + x / 8] |= (ink >> plane & 1)
                                                                                       << (7 - x % 8);
        }
    }
    return picture;
}

static bool give_row(void *context, uint16_t y, const uint8_t *planes[2])
{
    const struct bitmap *picture = context;
    for (size_t plane = 0; plane < 2 && picture->planes[plane]; plane++)
        planes[plane] = picture->planes[plane] + (size_t)y * picture->stride;
    return true;
}

struct epd_source source_of(struct bitmap *picture)
{
    return (struct epd_source){picture, give_row};
}

size_t differing_pixels(const struct bitmap *a, const struct bitmap *b)
{
    size_t count = 0;
    assert_int_equal(a->width, b->width);
    assert_int_equal(a->height, b->height);
    for (unsigned y = 0; y < a->height; y++)
        for (unsigned x = 0; x < a->width; x++)
            count += bitmap_ink(a, x, y) != bitmap_ink(b, x, y);
    return count;
}
