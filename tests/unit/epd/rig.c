#include "tests/unit/epd/rig.h"

#include <string.h>

static void record_power(void *context, bool on)
{
    struct rig *rig = context;
    fputs(on ? "ON\n" : "OFF\n", rig->recorder);
    rig->slept_before_power_off = rig_record(rig).asleep;
    rig->model_bus.power(&rig->runner, on);
}

static void record_reset(void *context, bool level)
{
    struct rig *rig = context;
    if (!level)
        fputs("RESET\n", rig->recorder);
    rig->model_bus.set_reset(&rig->runner, level);
}

static void record_select(void *context, bool selected)
{
    struct rig *rig = context;
    rig->model_bus.select(&rig->runner, selected);
}

static void record_write(void *context, bool is_data, const uint8_t *bytes, size_t length)
{
    static const char digits[] = "0123456789abcdef";
    struct rig *rig = context;
    fputc(is_data ? 'D' : 'C', rig->recorder);
    for (size_t i = 0; i < length; i++)
        fwrite((char[]){' ', digits[bytes[i] >> 4], digits[bytes[i] & 15]}, 3, 1, rig->recorder);
    fputc('\n', rig->recorder);
    rig->model_bus.write(&rig->runner, is_data, bytes, length);
}

static void record_read(void *context, uint8_t *bytes, size_t length)
{
    struct rig *rig = context;
    fputs("READ\n", rig->recorder);
    rig->model_bus.read(&rig->runner, bytes, length);
}

static void record_delay(void *context, uint32_t milliseconds)
{
    struct rig *rig = context;
    fprintf(rig->recorder, "DELAY %u\n", milliseconds);
    rig->model_bus.delay_ms(&rig->runner, milliseconds);
}

static bool record_wait(void *context, bool level, uint32_t timeout_ms)
{
    struct rig *rig = context;
    if (level == rig->idle_level)
        fputs("WAIT\n", rig->recorder);
    return rig->model_bus.await_busy(&rig->runner, level, timeout_ms);
}

struct rig *rig_new(const char *panel_id)
{
    struct rig *rig = calloc(1, sizeof *rig);
    const struct panel *panel = panel_by_id(panel_id);
    assert_non_null(rig);
    rig->device.panel = sim_panel_new(panel_id, &rig->device.violations);
    assert_non_null(rig->device.panel);
    rig->runner.device = &rig->device;
    rig->model_bus = host_panel_bus(&rig->runner);
    rig->bus = (struct panel_bus){rig,          record_power, record_reset, record_select,
                                  record_write, record_read,  record_delay, record_wait};
    rig->idle_level = panel && (panel->controller == PANEL_UC8179 || panel->controller == PANEL_FOUR_INK);
    rig->recorder = open_memstream(&rig->trace, &rig->trace_length);
    return rig;
}

void rig_free(struct rig *rig)
{
    fclose(rig->recorder);
    free(rig->trace);
    sim_panel_free(rig->device.panel);
    sim_violations_clear(&rig->device.violations);
    free(rig);
}

const char *rig_recording(struct rig *rig)
{
    fflush(rig->recorder);
    return rig->trace;
}

static void play_bytes(struct rig *rig, const char *text, bool starts_with_command)
{
    for (bool is_data = !starts_with_command;; is_data = true) {
        char *end;
        uint8_t byte = (uint8_t)strtoul(text, &end, 16);
        if (end == text)
            return;
        rig->model_bus.write(&rig->runner, is_data, &byte, 1);
        text = end;
    }
}

static bool is_event(const char *event, const char *name)
{
    return strncmp(event, name, strlen(name)) == 0;
}

static void play_event(struct rig *rig, const char *event)
{
    const struct panel_bus *bus = &rig->model_bus;
    if (is_event(event, "C ")) {
        bus->select(bus->context, false);
        bus->select(bus->context, true);
        play_bytes(rig, event + 2, true);
    } else if (is_event(event, "D ")) {
        play_bytes(rig, event + 2, false);
    } else if (is_event(event, "FILL ")) {
        char *byte;
        for (unsigned long left = strtoul(event + 5, &byte, 10); left > 0; left--)
            play_bytes(rig, byte, false);
    } else if (is_event(event, "DELAY ")) {
        bus->delay_ms(bus->context, (uint32_t)strtoul(event + 6, NULL, 10));
    } else if (is_event(event, "RESET")) {
        bus->set_reset(bus->context, false);
        bus->delay_ms(bus->context, 1);
        bus->set_reset(bus->context, true);
    } else if (is_event(event, "WAIT")) {
        bus->delay_ms(bus->context, 1);
        assert_true(bus->await_busy(bus->context, rig->idle_level, 120000)); /* Longer than any refresh. */
    } else if (is_event(event, "READ")) {
        bus->read(bus->context, &rig->last_read, 1);
    } else if (is_event(event, "ON") || is_event(event, "OFF")) {
        bus->power(bus->context, is_event(event, "ON"));
    } else {
        fail_msg("unknown event: %s", event);
    }
}

void rig_play(struct rig *rig, const char *trace)
{
    char *copy = strdup(trace), *rest = copy;
    for (const char *event; (event = strsep(&rest, "|\n")) != NULL;) {
        event += strspn(event, " ");
        if (*event)
            play_event(rig, event);
    }
    free(copy);
}

struct sim_panel_conditions *rig_conditions(struct rig *rig)
{
    return sim_panel_conditions(rig->device.panel);
}

struct sim_panel_record rig_record(struct rig *rig)
{
    return sim_panel_record(rig->device.panel, rig->runner.time);
}

const struct bitmap *rig_glass(struct rig *rig)
{
    return sim_panel_glass(rig->device.panel, rig->runner.time);
}

void rig_expect_violations(const struct rig *rig, const char *kinds)
{
    const struct sim_violations *violations = &rig->device.violations;
    char found[512] = "";
    for (size_t i = 0, at = 0; i < violations->kept; i++)
        at += (size_t)snprintf(found + at, sizeof found - at, "%s%.*s", i ? " " : "",
                               (int)strcspn(violations->messages[i], ":"), violations->messages[i]);
    for (size_t i = 0; strcmp(found, kinds) != 0 && i < violations->kept; i++)
        print_error("%s\n", violations->messages[i]);
    assert_string_equal(found, kinds);
}

enum epd_result rig_update(struct rig *rig, const struct panel *panel, const struct epd_source *picture,
                           const struct epd_source *shown)
{
    struct epd epd;
    enum epd_result result = epd_wake(&epd, &rig->bus, panel);
    if (result == EPD_OK)
        result = epd_load(&epd, picture, shown);
    if (result == EPD_OK) {
        struct epd_wait wait = epd_refresh(&epd);
        assert_true(rig->bus.await_busy(rig, wait.idle_level, wait.timeout_ms));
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
