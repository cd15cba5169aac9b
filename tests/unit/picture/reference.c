#include "tests/unit/picture/reference.h"

#include <string.h>
#include <zlib.h>

#include "proto/picture/model.h"
#include "server/base/buffer.h"
#include "tests/unit/support/test.h"

struct cursor {
    const uint8_t *at;
    const uint8_t *end;
    unsigned bit;
};

/* The backdrop or a stamp. */
struct part {
    struct cursor whole;
    struct cursor stream;
    int width;
    int height;
};

struct item {
    int x, y, width, height, stamp, ink;
};

struct held {
    struct part parts[1 + 128];
    int part_count;
    struct item items[96];
    int item_count;
};

struct reference {
    struct panel panel;
    struct held held;
    uint32_t check;
    uint8_t *pixels;
    uint8_t **diffs; /* Parts point into these. */
    size_t diff_count;
    size_t diff_capacity;
};

static unsigned next_byte(struct cursor *cursor)
{
    return cursor->at < cursor->end ? *cursor->at++ : 0;
}

static uint32_t next_u32(struct cursor *cursor)
{
    uint32_t value = 0;
    for (int i = 0; i < 4; i++)
        value |= next_byte(cursor) << 8 * i;
    return value;
}

static int next_number(struct cursor *cursor)
{
    unsigned byte = next_byte(cursor);
    return byte < 128 ? (int)byte : (int)byte - 128 + 128 * next_number(cursor);
}

static struct cursor next_bytes(struct cursor *cursor, int length)
{
    cursor->at += length;
    return (struct cursor){cursor->at - length, cursor->at, 0};
}

static int next_bits(struct cursor *cursor, int count)
{
    int value = 0;
    for (; count > 0; count--, cursor->bit++)
        value = 2 * value + ((cursor->at[cursor->bit / 8] >> (7 - cursor->bit % 8)) & 1);
    return value;
}

static int next_index(struct cursor *cursor, int most)
{
    int bits = 0;
    while (most >> bits)
        bits++;
    return next_bits(cursor, bits);
}

static int next_count(struct cursor *cursor)
{
    int zeros = 0;
    while (next_bits(cursor, 1) == 0)
        zeros++;
    return (2 << zeros) + next_bits(cursor, zeros + 1) - 2;
}

static int next_distance(struct cursor *cursor)
{
    int count = next_count(cursor);
    return count % 2 ? (count + 1) / 2 : -(count / 2);
}

static void read_body(struct cursor body, const struct held *base, struct held *held)
{
    for (held->part_count = 0; body.at < body.end;) {
        struct part part = {.whole = body};
        bool is_backdrop = held->part_count == 0;
        int first_number = next_number(&body);
        if (first_number == 0) {
            int first = is_backdrop ? 0 : 1 + next_number(&body),
                count = is_backdrop ? 1 : next_number(&body);
            while (count-- > 0)
                held->parts[held->part_count++] = base->parts[first++];
            continue;
        }
        if (!is_backdrop) {
            part.width = first_number;
            part.height = next_number(&body);
        }
        part.stream = next_bytes(&body, is_backdrop ? first_number - 1 : next_number(&body));
        part.whole.end = body.at;
        held->parts[held->part_count++] = part;
    }
}

static void copy_stamp_size(const struct held *held, struct item *item)
{
    if (item->stamp != 255) {
        item->width = held->parts[1 + item->stamp].width;
        item->height = held->parts[1 + item->stamp].height;
    }
}

static void add_item(struct cursor *script, int direction, struct held *held)
{
    struct item p = held->item_count ? held->items[held->item_count - 1] : (struct item){.ink = 1},
                item = {0};
    item.ink = next_bits(script, 1) ? next_bits(script, 2) : p.ink;
    item.stamp = (next_index(script, held->part_count - 1) + 255) % 256;
    if (item.stamp == 255) {
        item.width = next_bits(script, 10);
        item.height = next_bits(script, 10);
    }
    copy_stamp_size(held, &item);
    const int xs[] = {p.x + p.width, p.x + p.width - item.width, p.x - item.width, p.x};
    const int ys[] = {p.y + p.height - item.height, p.y - item.height, p.y, p.y + p.height};
    item.x = xs[direction] + next_distance(script);
    item.y = ys[direction] + next_distance(script);
    held->items[held->item_count++] = item;
}

static void keep_items(struct cursor *script, const struct held *base, struct held *held)
{
    int first = next_index(script, base->item_count), more = next_count(script);
    int dx = next_distance(script), dy = next_distance(script);
    for (int i = first; i <= first + more; i++) {
        struct item item = base->items[i];
        item.x += dx;
        item.y += dy;
        copy_stamp_size(held, &item);
        held->items[held->item_count++] = item;
    }
}

static void read_script(struct cursor script, const struct held *base, struct held *held)
{
    int bits = 8 * (int)(script.end - script.at), direction = bits ? next_bits(&script, 2) : 0;
    for (held->item_count = 0;;) {
        struct cursor rest = script;
        int left = bits - (int)script.bit;
        if (left < 8 && next_bits(&rest, left) == 0)
            return;
        if (next_bits(&script, 1))
            add_item(&script, direction, held);
        else if (next_bits(&script, 1))
            keep_items(&script, base, held);
    }
}

struct stream {
    struct cursor bytes;
    bool learning;
    uint32_t range;
    uint32_t code;
    uint8_t states[1028];
};

static int decide(struct stream *stream, int context)
{
    uint8_t *state = &stream->states[context];
    uint32_t bit = *state & 1, level = *state >> 1;
    uint32_t q = ((16 - level % 8) * 2048) >> (level / 8), step = 1 + level / 4;
    uint32_t split = ((uint64_t)stream->range * q) >> 16;
    stream->range -= split;
    if (stream->code < stream->range) {
        if (stream->learning && level < 103 && (stream->range & 0xFFFF) < q * step + ((q * q) >> 15))
            *state += 2;
    } else {
        bit = 1 - bit;
        stream->code -= stream->range;
        stream->range = split;
        if (stream->learning)
            *state = level == 0 ? *state ^ 1u : *state - 2 * step;
    }
    for (; stream->range < 1u << 24; stream->range <<= 8)
        stream->code = stream->code << 8 | next_byte(&stream->bytes);
    return (int)bit;
}

/* One bit of each of some pixels. */
struct plane {
    uint8_t *pixels;
    int width;
    int bit;
    int repeated;
};

static int pixel(const struct plane *plane, int x, int y)
{
    return x < 0 || x >= plane->width || y < 0 ? 0 : (plane->pixels[y * plane->width + x] >> plane->bit) & 1;
}

static int context_of(const struct plane *plane, int x, int y)
{
    static const int places[10][2] = {{-1, 0},  {-2, 0},  {2, -1}, {1, -1}, {0, -1},
                                      {-1, -1}, {-2, -1}, {1, -2}, {0, -2}, {-1, -2}};
    int context = 0;
    for (int bit = 0; bit < 10; bit++)
        context |= pixel(plane, x + places[bit][0], y + places[bit][1]) << bit;
    return context;
}

static bool is_flat(const struct plane *plane, int x, int y, int v)
{
    for (int at = x - 2; at <= x + 9; at++)
        if (pixel(plane, at, y - 2) != v || pixel(plane, at, y - 1) != v ||
            (at < x && pixel(plane, at, y) != v))
            return false;
    return true;
}

static void read_row(struct stream *stream, struct plane *plane, int y)
{
    plane->repeated = decide(stream, 1024 + plane->repeated);
    for (int group = 0; group < plane->width; group += 8) {
        int v = pixel(plane, group - 1, y);
        bool all_v = !plane->repeated && is_flat(plane, group, y, v) && decide(stream, 1026 + v);
        for (int x = group; x < group + 8 && x < plane->width; x++) {
            int bit = plane->repeated ? pixel(plane, x, y - 1)
                      : all_v         ? v
                                      : decide(stream, context_of(plane, x, y));
            plane->pixels[y * plane->width + x] |= bit << plane->bit;
        }
    }
}

static uint8_t *read_pixels(struct cursor bytes, bool learning, int width, int height, int plane_count)
{
    struct stream stream = {bytes, learning, UINT32_MAX, 0, {0}};
    uint8_t *pixels = xcalloc(width, height);
    struct plane planes[] = {{pixels, width, 0, 0}, {pixels, width, 1, 0}};
    stream.code = __builtin_bswap32(next_u32(&stream.bytes));
    memcpy(stream.states, picture_start_states, sizeof stream.states);
    for (int y = 0; y < height; y++)
        for (int plane = 0; plane < plane_count; plane++)
            read_row(&stream, &planes[plane], y);
    return pixels;
}

static void draw(struct reference *reference)
{
    const struct panel *panel = &reference->panel;
    const struct held *held = &reference->held;
    free(reference->pixels);
    reference->pixels =
        read_pixels(held->parts[0].stream, true, panel->width, panel->height, panel->inks > 2 ? 2 : 1);
    for (const struct item *item = held->items; item < held->items + held->item_count; item++) {
        uint8_t *mask = NULL;
        if (item->stamp != 255)
            mask = read_pixels(held->parts[1 + item->stamp].stream, false, item->width, item->height, 1);
        for (int i = 0; i < item->width * item->height; i++)
            if (!mask || mask[i])
                reference->pixels[(item->y + i / item->width) * panel->width + item->x + i % item->width] =
                    item->ink;
        free(mask);
    }
}

static void add_u16s(struct buffer *buffer, const int *values, size_t count)
{
    for (size_t i = 0; i < 2 * count; i++)
        buffer_add_byte(buffer, (char)(values[i / 2] >> (i % 2 * 8)));
}

static uint32_t check_of(const struct reference *reference)
{
    const struct panel *panel = &reference->panel;
    const struct held *held = &reference->held;
    struct buffer all = {0};
    add_u16s(&all, (const int[]){panel->width, panel->height, panel->inks + 256 * held->item_count}, 3);
    for (const struct item *item = held->items; item < held->items + held->item_count; item++)
        add_u16s(&all,
                 (const int[]){item->x, item->y, item->width, item->height, item->stamp + 256 * item->ink},
                 5);
    for (const struct part *part = held->parts; part < held->parts + held->part_count; part++)
        buffer_add(&all, part->whole.at, part->whole.end - part->whole.at);
    for (int y = 0; y < panel->height; y++) {
        for (struct plane plane = {reference->pixels, panel->width, 0, 0};
             plane.bit < (panel->inks > 2 ? 2 : 1); plane.bit++) {
            for (int group = 0; group < panel->width; group += 8) {
                int byte = 0;
                for (int x = group; x < group + 8; x++)
                    byte = 2 * byte + pixel(&plane, x, y);
                buffer_add_byte(&all, (char)byte);
            }
        }
    }
    uint32_t crc = crc32(0, (const Bytef *)all.data, all.size);
    buffer_free(&all);
    return crc ? crc : 1;
}

void reference_apply(struct reference *reference, const uint8_t *diff, size_t length)
{
    reference->diffs =
        xgrow(reference->diffs, &reference->diff_capacity, reference->diff_count + 1, sizeof diff);
    diff = reference->diffs[reference->diff_count++] = xmemdup(diff, length);
    struct cursor cursor = {diff, diff + length, 0};
    unsigned kind = next_byte(&cursor);
    assert_in_range(kind, 0x11, 0x13);
    if (kind & 1)
        assert_int_equal(next_u32(&cursor), reference->check);
    reference->check = next_u32(&cursor);
    struct held base = kind & 1 ? reference->held : (struct held){0};
    if (kind & 2)
        read_body(next_bytes(&cursor, next_number(&cursor)), &base, &reference->held);
    read_script(cursor, &base, &reference->held);
    draw(reference);
    assert_int_equal(check_of(reference), reference->check);
}

bool reference_shows(const struct reference *reference, const struct bitmap *picture)
{
    for (unsigned i = 0; i < (unsigned)picture->width * picture->height; i++)
        if (reference->pixels[i] != bitmap_ink(picture, i % picture->width, i / picture->width))
            return false;
    return true;
}

struct reference *reference_new(const struct panel *panel)
{
    struct reference *reference = xcalloc(1, sizeof *reference);
    reference->panel = *panel;
    return reference;
}

void reference_free(struct reference *reference)
{
    for (size_t i = 0; i < reference->diff_count; i++)
        free(reference->diffs[i]);
    free(reference->diffs);
    free(reference->pixels);
    free(reference);
}
