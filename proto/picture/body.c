#include "proto/picture/body.h"

#include "proto/picture/parse.h"

bool picture_parse_backdrop(struct picture_bytes *rest, struct picture_bytes *coded)
{
    /* The length is stored plus one, because 0 means "keep". */
    uint32_t length_and_one;
    return picture_parse_number(rest, &length_and_one) && length_and_one > 0 &&
           picture_parse_bytes(rest, length_and_one - 1, coded);
}

bool picture_parse_stamp(struct picture_bytes *rest, struct picture_stamp *stamp)
{
    uint32_t width, height, length;
    if (!picture_parse_number(rest, &width) || !picture_parse_number(rest, &height) ||
        !picture_parse_number(rest, &length))
        return false;
    if (width == 0 || width > PANEL_MAX_WIDTH || height == 0 || height > PANEL_MAX_HEIGHT)
        return false;
    stamp->width = (uint16_t)width;
    stamp->height = (uint16_t)height;
    return picture_parse_bytes(rest, length, &stamp->coded);
}

static bool skip_stamps(struct picture_bytes *rest, uint32_t count)
{
    struct picture_stamp stamp;
    for (uint32_t i = 0; i < count; i++)
        if (!picture_parse_stamp(rest, &stamp))
            return false;
    return true;
}

static bool skip_to_stamp(struct picture_bytes *body, uint32_t index)
{
    struct picture_bytes backdrop;
    return picture_parse_backdrop(body, &backdrop) && skip_stamps(body, index);
}

bool picture_find_stamp(struct picture_bytes body, uint32_t index, struct picture_stamp *stamp)
{
    return skip_to_stamp(&body, index) && picture_parse_stamp(&body, stamp);
}

uint32_t picture_count_stamps(struct picture_bytes body)
{
    uint32_t count = 0;
    if (skip_to_stamp(&body, 0))
        while (skip_stamps(&body, 1))
            count++;
    return count;
}

struct merge {
    struct picture_bytes changes;
    struct picture_bytes held;
    const struct picture_sink *sink;
    uint32_t length;
    uint32_t stamp_count;
};

static void write_part(struct merge *merge, const uint8_t *start, const uint8_t *end)
{
    if (merge->sink)
        merge->sink->write(merge->sink->context, start, (size_t)(end - start));
    merge->length += (uint32_t)(end - start);
}

/* Consumes the 0 that starts a "keep", if that comes next. */
static bool parse_keep(struct picture_bytes *changes)
{
    struct picture_bytes mark;
    return changes->length > 0 && changes->data[0] == 0 && picture_parse_bytes(changes, 1, &mark);
}

static enum picture_result merge_backdrop(struct merge *merge)
{
    struct picture_bytes held = merge->held;
    struct picture_bytes *source = parse_keep(&merge->changes) ? &held : &merge->changes;
    const uint8_t *start = source->data;
    struct picture_bytes coded;
    if (!picture_parse_backdrop(source, &coded))
        return PICTURE_BAD_DATA;
    write_part(merge, start, source->data);
    return PICTURE_OK;
}

static enum picture_result merge_stamps(struct merge *merge)
{
    struct picture_bytes held = merge->held;
    struct picture_bytes *source = &merge->changes;
    uint32_t first, count = 1;
    if (parse_keep(&merge->changes)) {
        if (!picture_parse_number(source, &first) || !picture_parse_number(source, &count) || count == 0)
            return PICTURE_BAD_DATA;
        if (!skip_to_stamp(&held, first))
            return PICTURE_MISSING_STAMP;
        source = &held;
    }
    const uint8_t *start = source->data;
    if (!skip_stamps(source, count))
        return source == &held ? PICTURE_MISSING_STAMP : PICTURE_BAD_DATA;
    merge->stamp_count += count;
    if (merge->stamp_count > PICTURE_MAX_STAMPS)
        return PICTURE_BAD_DATA;
    write_part(merge, start, source->data);
    return PICTURE_OK;
}

enum picture_result picture_merge_body(struct picture_bytes changes, struct picture_bytes held,
                                       const struct picture_sink *sink, uint32_t *length)
{
    struct merge merge = {changes, held, sink, 0, 0};
    enum picture_result result = merge_backdrop(&merge);
    while (result == PICTURE_OK && merge.changes.length > 0)
        result = merge_stamps(&merge);
    *length = merge.length;
    return result;
}
