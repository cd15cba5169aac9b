#include "tests/unit/zones/zone_file.h"

static void add_number(struct buffer *file, int64_t number, int size)
{
    while (size-- > 0)
        buffer_add_byte(file, (char)((uint64_t)number >> 8 * size));
}

static void add_block(struct buffer *file, char version, const struct zone_description *zone, int time_size)
{
    static const char unused[15 + 3 * 4]; /* Reserved bytes, and the counts of flags and leap seconds. */
    buffer_add_text(file, "TZif");
    buffer_add_byte(file, version);
    buffer_add(file, unused, sizeof unused);
    add_number(file, (int64_t)zone->change_count, 4);
    add_number(file, (int64_t)zone->change_count + 1, 4);
    add_number(file, sizeof "ABC", 4);
    for (size_t i = 0; i < zone->change_count; i++)
        add_number(file, zone->changes[i].at, time_size);
    for (size_t i = 0; i < zone->change_count; i++)
        add_number(file, (int64_t)i + 1, 1);
    for (size_t i = 0; i <= zone->change_count; i++) {
        add_number(file, i == 0 ? zone->first_offset : zone->changes[i - 1].offset, 4);
        add_number(file, 0, 2);
    }
    buffer_add(file, "ABC", sizeof "ABC");
}

struct buffer zone_file_bytes(const struct zone_description *zone)
{
    struct buffer file = {0};
    if (!zone->rule) {
        add_block(&file, 0, zone, 4);
        return file;
    }
    add_block(&file, '3', &(struct zone_description){0}, 4);
    add_block(&file, '3', zone, 8);
    buffer_printf(&file, "\n%s\n", zone->rule);
    return file;
}
