#include "server/zones/tzif.h"

#include <string.h>

#include "server/zones/yearly_rule.h"

enum {
    HEADER_SIZE = 44,
    TYPE_SIZE = 6, /* An offset of four bytes, and two bytes that we do not need. */
};

struct tzif {
    int32_t first_offset; /* Before the first change. */
    bool has_rule;
    struct yearly_rule rule; /* From the last change on. */
    size_t change_count;
    struct {
        int64_t at;
        int32_t offset;
    } changes[];
};

/* A header and its data. The pointers are into the file. */
struct block {
    bool is_version_1;
    size_t time_size, change_count, type_count;
    const uint8_t *times, *type_indexes, *types, *end;
};

static uint64_t unsigned_at(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[i];
    return value;
}

static int64_t signed_at(const uint8_t *bytes, size_t size)
{
    return size == 4 ? (int32_t)unsigned_at(bytes, size) : (int64_t)unsigned_at(bytes, size);
}

static bool find_block(const uint8_t *start, const uint8_t *file_end, size_t time_size, struct block *block,
                       struct error *error)
{
    if (file_end - start < HEADER_SIZE || memcmp(start, "TZif", 4) != 0)
        return FAIL(error, ERROR_MALFORMED, "it is not a zone file");
    uint64_t flags = unsigned_at(start + 20, 4) + unsigned_at(start + 24, 4);
    uint64_t leap_seconds = unsigned_at(start + 28, 4), changes = unsigned_at(start + 32, 4);
    uint64_t types = unsigned_at(start + 36, 4), letters = unsigned_at(start + 40, 4);
    if (leap_seconds > 0)
        return FAIL(error, ERROR_UNSUPPORTED, "it counts leap seconds");
    uint64_t size = HEADER_SIZE + changes * (time_size + 1) + types * TYPE_SIZE + letters + flags;
    if (size > (uint64_t)(file_end - start))
        return FAIL(error, ERROR_MALFORMED, "it is cut short");

    *block =
        (struct block){start[4] == 0, time_size, changes, types, start + HEADER_SIZE, .end = start + size};
    block->type_indexes = block->times + changes * time_size;
    block->types = block->type_indexes + changes;
    return true;
}

static bool read_offset(const struct block *block, size_t type, int32_t *offset, struct error *error)
{
    if (type >= block->type_count)
        return FAIL(error, ERROR_MALFORMED, "it refers to an offset that it does not hold");
    *offset = (int32_t)signed_at(block->types + type * TYPE_SIZE, 4);
    return (*offset > -TZIF_MAX_OFFSET && *offset < TZIF_MAX_OFFSET) ||
           FAIL(error, ERROR_MALFORMED, "it has an offset of 26 hours or more");
}

static bool read_changes(const struct block *block, struct tzif *zone, struct error *error)
{
    zone->change_count = block->change_count;
    for (size_t i = 0; i < block->change_count; i++) {
        zone->changes[i].at = signed_at(block->times + i * block->time_size, block->time_size);
        if (i > 0 && zone->changes[i].at <= zone->changes[i - 1].at)
            return FAIL(error, ERROR_MALFORMED, "its changes are out of order");
        if (!read_offset(block, block->type_indexes[i], &zone->changes[i].offset, error))
            return false;
    }
    return read_offset(block, 0, &zone->first_offset, error);
}

/* The rule stands between two line ends, and may be empty. */
static bool read_rule(const uint8_t *start, const uint8_t *file_end, struct tzif *zone, struct error *error)
{
    const uint8_t *end =
        start < file_end && *start == '\n' ? memchr(start + 1, '\n', file_end - start - 1) : NULL;
    if (!end)
        return FAIL(error, ERROR_MALFORMED, "it is cut short");
    char *text = xstrndup((const char *)start + 1, end - start - 1);
    zone->has_rule = *text;
    bool ok = !zone->has_rule || yearly_rule_parse(text, &zone->rule);
    free(text);
    return ok || FAIL(error, ERROR_MALFORMED, "its rule for later years cannot be read");
}

struct tzif *tzif_parse(const void *data, size_t size, struct error *error)
{
    const uint8_t *end = (const uint8_t *)data + size;
    struct block block;
    if (!find_block(data, end, 4, &block, error))
        return NULL;
    /* Later versions repeat the block with times of eight bytes, and may leave the first one empty. */
    bool is_version_1 = block.is_version_1;
    if (!is_version_1 && !find_block(block.end, end, 8, &block, error))
        return NULL;

    struct tzif *zone = xcalloc(1, sizeof *zone + block.change_count * sizeof *zone->changes);
    if (read_changes(&block, zone, error) && (is_version_1 || read_rule(block.end, end, zone, error)))
        return zone;
    free(zone);
    return NULL;
}

int32_t tzif_offset(const struct tzif *zone, int64_t time)
{
    size_t past = 0; /* Becomes the number of changes up to `time`. */
    for (size_t limit = zone->change_count; past < limit;) {
        size_t middle = past + (limit - past) / 2;
        if (zone->changes[middle].at <= time)
            past = middle + 1;
        else
            limit = middle;
    }
    if (past == zone->change_count && zone->has_rule)
        return yearly_rule_offset(&zone->rule, time);
    return past > 0 ? zone->changes[past - 1].offset : zone->first_offset;
}
