#include "tests/unit/codec/sizes.h"

#include "server/base/alloc.h"
#include "tests/unit/codec/baselines.h"
#include "tests/unit/support/test.h"

#define NRF52811_CAPACITY (32u * 1024)

struct tally {
    size_t *values;
    size_t count;
    size_t capacity;
};

struct tallies {
    struct tally pixels_only, picture, stamps, snapshot, zlib, jbig;
    struct tally plain_change, plain_zstd, offer_change, offer_zstd;
};

static void note(struct tally *tally, size_t value)
{
    tally->values = xgrow(tally->values, &tally->capacity, tally->count + 1, sizeof value);
    tally->values[tally->count++] = value;
}

static int compare_sizes(const void *a, const void *b)
{
    return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

/* Frees the tally. */
static struct spread sum_up(struct tally tally)
{
    if (tally.count == 0)
        return (struct spread){0};
    qsort(tally.values, tally.count, sizeof *tally.values, compare_sizes);
    struct spread spread = {tally.count, 0, tally.values[tally.count / 2],
                            tally.values[tally.count * 9 / 10]};
    for (size_t i = 0; i < tally.count; i++)
        spread.mean += (double)tally.values[i] / (double)tally.count;
    free(tally.values);
    return spread;
}

struct encoded sizes_encode(const struct panel *panel, const struct label *label, const struct encoded *held)
{
    struct encode_request request = {
        .panel = panel,
        .wanted = &label->bitmap,
        .hints = &label->hints,
        .snapshot = held ? held->snapshot : NULL,
        .snapshot_length = held ? held->snapshot_length : 0,
        .capacity = NRF52811_CAPACITY,
    };
    struct encoded encoded;
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_OK);
    return encoded;
}

static void note_whole(struct tallies *tallies, const struct panel *panel, const struct label *label,
                       const struct encoded *first)
{
    struct encoded bare = sizes_encode(panel, &(struct label){.bitmap = label->bitmap}, NULL);
    note(&tallies->pixels_only, bare.diff_length);
    encoded_free(&bare);
    note(&tallies->picture, first->diff_length - first->stamp_bytes);
    note(&tallies->stamps, first->stamp_bytes);
    note(&tallies->snapshot, first->snapshot_length);
    note(&tallies->zlib, rival_zlib(&label->bitmap));
    note(&tallies->jbig, rival_jbig(&label->bitmap));
}

static void note_change(struct tallies *tallies, const struct panel *panel, const struct shelf_change *change,
                        bool with_baselines)
{
    struct label *before = shelf_render(&change->before, panel), *after = shelf_render(&change->after, panel);
    struct encoded first = sizes_encode(panel, before, NULL), second = sizes_encode(panel, after, &first);
    bool is_plain = shelf_change_is_plain(change);
    note(is_plain ? &tallies->plain_change : &tallies->offer_change, second.diff_length);
    if (with_baselines) {
        note_whole(tallies, panel, before, &first);
        note(is_plain ? &tallies->plain_zstd : &tallies->offer_zstd,
             rival_zstd_patch(&before->bitmap, &after->bitmap));
    }
    encoded_free(&first);
    encoded_free(&second);
    label_free(before);
    label_free(after);
}

struct sizes sizes_measure(const struct shelf *shelf, const struct panel *panel, size_t changes,
                           size_t rivalled)
{
    struct tallies all = {0};
    size_t count = changes < shelf->count ? changes : shelf->count;
    for (size_t i = 0; i < count; i++)
        note_change(&all, panel, shelf_sample(shelf, i, count), i * rivalled % count < rivalled);
    return (struct sizes){
        .pixels_only = sum_up(all.pixels_only),
        .picture = sum_up(all.picture),
        .stamps = sum_up(all.stamps),
        .snapshot = sum_up(all.snapshot),
        .zlib = sum_up(all.zlib),
        .jbig = sum_up(all.jbig),
        .plain_change = sum_up(all.plain_change),
        .plain_zstd = sum_up(all.plain_zstd),
        .offer_change = sum_up(all.offer_change),
        .offer_zstd = sum_up(all.offer_zstd),
    };
}
