#include "server/encode/script_writer.h"

#include "proto/picture/body.h"
#include "proto/picture/script.h"

/* With a NULL `out` it only counts bits, so that the code that writes an operation also measures its cost. */
struct bits {
    struct buffer *out;
    unsigned count;
};

struct script {
    const struct picture *base;
    const struct picture *picture;
    unsigned shape_bits;
    enum picture_direction direction;
    unsigned add_costs[PICTURE_MAX_ITEMS];
};

/* A run of the base's items, all moved alike. */
struct keep {
    uint32_t first;
    uint32_t count;
    int dx;
    int dy;
};

static void put_bits(struct bits *bits, uint32_t value, unsigned count)
{
    if (!bits->out) {
        bits->count += count;
        return;
    }
    for (; count-- > 0; bits->count++) {
        if (bits->count % 8 == 0)
            buffer_add_byte(bits->out, 0);
        uint8_t *last = (uint8_t *)bits->out->data + bits->out->size - 1;
        *last |= ((value >> count) & 1u) << (7 - bits->count % 8);
    }
}

/* Exponential-Golomb of order 1, as read_count in proto/picture/script.c reads it. */
static void put_count(struct bits *bits, uint32_t count)
{
    put_bits(bits, count + 2, 2 * picture_bit_length(count + 2) - 2);
}

static void put_distance(struct bits *bits, int distance)
{
    put_count(bits, distance > 0 ? 2 * distance - 1 : -2 * distance);
}

static void put_add(struct bits *bits, const struct script *script, uint32_t index)
{
    const struct picture_item *item = &script->picture->items[index];
    struct picture_item before = index ? item[-1] : PICTURE_NO_ITEM;
    put_bits(bits, 1, 1);
    put_bits(bits, item->ink != before.ink, 1);
    if (item->ink != before.ink)
        put_bits(bits, item->ink, PICTURE_INK_BITS);
    put_bits(bits, item->stamp == PICTURE_FILL ? 0 : item->stamp + 1, script->shape_bits);
    if (item->stamp == PICTURE_FILL) {
        put_bits(bits, item->width, PICTURE_SIZE_BITS);
        put_bits(bits, item->height, PICTURE_SIZE_BITS);
    }
    struct picture_point predicted = picture_predict(script->direction, &before, item);
    put_distance(bits, item->x - predicted.x);
    put_distance(bits, item->y - predicted.y);
}

static void put_keep(struct bits *bits, const struct script *script, const struct keep *keep)
{
    put_bits(bits, 1, 2);
    put_bits(bits, keep->first, picture_bit_length(script->base->item_count));
    put_count(bits, keep->count - 1);
    put_distance(bits, keep->dx);
    put_distance(bits, keep->dy);
}

/* Fills in the cost of adding each item, and gives the sum. */
static unsigned measure_adds(struct script *script, enum picture_direction direction)
{
    unsigned total = 0;
    script->direction = direction;
    for (uint32_t i = 0; i < script->picture->item_count; i++) {
        struct bits bits = {0};
        put_add(&bits, script, i);
        total += script->add_costs[i] = bits.count;
    }
    return total;
}

static void choose_direction(struct script *script)
{
    enum picture_direction best = PICTURE_RIGHTWARD;
    unsigned least = UINT32_MAX;
    for (enum picture_direction direction = 0; direction < PICTURE_DIRECTIONS; direction++) {
        unsigned cost = measure_adds(script, direction);
        if (cost < least) {
            least = cost;
            best = direction;
        }
    }
    measure_adds(script, best);
}

static bool is_kept_by(const struct keep *keep, const struct picture_item *old,
                       const struct picture_item *item)
{
    bool same_size = old->width == item->width && old->height == item->height;
    return old->stamp == item->stamp && old->ink == item->ink && (same_size || item->stamp != PICTURE_FILL) &&
           old->x + keep->dx == item->x && old->y + keep->dy == item->y;
}

/* The run of base items that saves most bits, compared with adding the items from `index` on. Its count is 0
 * if no run saves any. */
static struct keep best_keep(const struct script *script, uint32_t index)
{
    const struct picture_item *items = script->picture->items + index;
    uint32_t left = script->picture->item_count - index;
    struct keep best = {0};
    int most_saved = 0;
    for (uint32_t first = 0; first < script->base->item_count; first++) {
        const struct picture_item *old = script->base->items + first;
        struct keep keep = {first, 0, items->x - old->x, items->y - old->y};
        int saved = 0;
        while (keep.count < left && first + keep.count < script->base->item_count &&
               is_kept_by(&keep, &old[keep.count], &items[keep.count]))
            saved += (int)script->add_costs[index + keep.count++];
        if (keep.count == 0)
            continue;
        struct bits cost = {0};
        put_keep(&cost, script, &keep);
        if (saved - (int)cost.count > most_saved) {
            most_saved = saved - (int)cost.count;
            best = keep;
        }
    }
    return best;
}

void script_write(struct buffer *out, const struct picture *base, const struct picture *picture)
{
    if (picture->item_count == 0)
        return;
    struct script script = {.base = base, .picture = picture};
    script.shape_bits = picture_bit_length(picture_count_stamps(picture->body));
    choose_direction(&script);
    struct bits bits = {out, 0};
    put_bits(&bits, script.direction, PICTURE_DIRECTION_BITS);
    for (uint32_t i = 0; i < picture->item_count;) {
        struct keep keep = best_keep(&script, i);
        if (keep.count)
            put_keep(&bits, &script, &keep);
        else
            put_add(&bits, &script, i);
        i += keep.count ? keep.count : 1;
    }
}
