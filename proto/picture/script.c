#include "proto/picture/script.h"

#include "proto/picture/body.h"

/* Enough for any distance on the largest glass. */
#define MAX_LEADING_ZEROS 11u

struct run {
    struct picture_bytes script;
    uint32_t bit;
    bool malformed;
    enum picture_direction direction;
    const struct picture *base;
    struct picture *picture;
    struct picture_item *items;
    uint32_t stamp_count;
};

struct picture_point picture_predict(enum picture_direction direction, const struct picture_item *before,
                                     const struct picture_item *item)
{
    int32_t right = before->x + before->width, bottom = before->y + before->height;
    switch (direction) {
    case PICTURE_RIGHTWARD:
        return (struct picture_point){right, bottom - item->height};
    case PICTURE_UPWARD:
        return (struct picture_point){right - item->width, before->y - item->height};
    case PICTURE_LEFTWARD:
        return (struct picture_point){before->x - item->width, before->y};
    default:
        return (struct picture_point){before->x, bottom};
    }
}

static uint32_t read_bits(struct run *run, unsigned count)
{
    uint32_t value = 0;
    for (unsigned i = 0; i < count; i++, run->bit++) {
        if (run->bit / 8 >= run->script.length) {
            run->malformed = true;
            return 0;
        }
        value = value << 1 | (((uint32_t)run->script.data[run->bit / 8] >> (7 - run->bit % 8)) & 1u);
    }
    return value;
}

/* Exponential-Golomb of order 1. */
static uint32_t read_count(struct run *run)
{
    unsigned zeros = 0;
    while (!read_bits(run, 1)) {
        if (++zeros > MAX_LEADING_ZEROS) {
            run->malformed = true;
            return 0;
        }
    }
    return (2u << zeros | read_bits(run, zeros + 1)) - 2;
}

/* A signed number: the counts 0, 1, 2, 3, 4... stand for 0, 1, -1, 2, -2... */
static int32_t read_distance(struct run *run)
{
    int32_t count = (int32_t)read_count(run);
    return count % 2 ? (count + 1) / 2 : -count / 2;
}

/* Every operation contains a 1 bit, so trailing zeros in the last byte are padding. */
static bool is_at_end(const struct run *run)
{
    uint32_t byte = run->bit / 8;
    return byte >= run->script.length ||
           (byte + 1 == run->script.length && (uint8_t)(run->script.data[byte] << run->bit % 8) == 0);
}

static enum picture_result size_from_stamp(const struct run *run, struct picture_item *item)
{
    struct picture_stamp stamp;
    if (item->stamp == PICTURE_FILL)
        return PICTURE_OK;
    if (!picture_find_stamp(run->picture->body, item->stamp, &stamp))
        return PICTURE_MISSING_STAMP;
    item->width = stamp.width;
    item->height = stamp.height;
    return PICTURE_OK;
}

static enum picture_result append(struct run *run, struct picture_item item, int32_t x, int32_t y)
{
    if (run->malformed || run->picture->item_count == PICTURE_MAX_ITEMS || x < 0 || y < 0)
        return PICTURE_BAD_DATA;
    item.x = (uint16_t)x;
    item.y = (uint16_t)y;
    run->items[run->picture->item_count++] = item;
    return x < PANEL_MAX_WIDTH && y < PANEL_MAX_HEIGHT ? PICTURE_OK : PICTURE_BAD_DATA;
}

static enum picture_result run_add(struct run *run)
{
    uint32_t count = run->picture->item_count;
    struct picture_item before = count ? run->items[count - 1] : PICTURE_NO_ITEM;
    struct picture_item item = {.ink = before.ink};
    if (read_bits(run, 1))
        item.ink = (uint8_t)read_bits(run, PICTURE_INK_BITS);
    uint32_t shape = read_bits(run, picture_bit_length(run->stamp_count));
    item.stamp = shape ? (uint8_t)(shape - 1) : PICTURE_FILL;
    if (item.stamp == PICTURE_FILL) {
        item.width = (uint16_t)read_bits(run, PICTURE_SIZE_BITS);
        item.height = (uint16_t)read_bits(run, PICTURE_SIZE_BITS);
    }
    enum picture_result result = size_from_stamp(run, &item);
    if (result != PICTURE_OK)
        return result;
    struct picture_point at = picture_predict(run->direction, &before, &item);
    at.x += read_distance(run);
    at.y += read_distance(run);
    return append(run, item, at.x, at.y);
}

static enum picture_result run_keep(struct run *run)
{
    uint32_t first = read_bits(run, picture_bit_length(run->base->item_count));
    uint32_t end = first + 1 + read_count(run);
    int32_t dx = read_distance(run);
    int32_t dy = read_distance(run);
    enum picture_result result = end <= run->base->item_count ? PICTURE_OK : PICTURE_BAD_DATA;
    for (uint32_t i = first; i < end && result == PICTURE_OK; i++) {
        struct picture_item item = run->base->items[i];
        result = size_from_stamp(run, &item);
        if (result == PICTURE_OK)
            result = append(run, item, item.x + dx, item.y + dy);
    }
    return result;
}

enum picture_result picture_run_script(struct picture_bytes script, const struct picture *base,
                                       struct picture *picture, struct picture_item items[PICTURE_MAX_ITEMS])
{
    struct run run = {.script = script, .base = base, .picture = picture, .items = items};
    run.stamp_count = picture_count_stamps(picture->body);
    picture->items = items;
    picture->item_count = 0;
    if (script.length > 0)
        run.direction = (enum picture_direction)read_bits(&run, PICTURE_DIRECTION_BITS);
    enum picture_result result = PICTURE_OK;
    while (result == PICTURE_OK && !is_at_end(&run)) {
        /* The bit 1 starts "add an item", and the bits 01 start "keep items". */
        if (read_bits(&run, 1))
            result = run_add(&run);
        else
            result = read_bits(&run, 1) ? run_keep(&run) : PICTURE_BAD_DATA;
    }
    return result;
}
