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

static void tally_add(struct tally *tally, size_t value)
{
    tally->values = xgrow(tally->values, &tally->capacity, tally->count + 1, sizeof value);
    tally->values[tally->count++] = value;
}

static int compare_sizes(const void *a, const void *b)
{
    return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

/* Frees the tally. */
static struct summary summarise(struct tally tally)
{
    if (tally.count == 0)
        return (struct summary){0};
    qsort(tally.values, tally.count, sizeof *tally.values, compare_sizes);
    struct summary summary = {tally.count, 0, tally.values[tally.count / 2],
                              tally.values[tally.count * 9 / 10]};
    for (size_t i = 0; i < tally.count; i++)
        summary.mean += (double)tally.values[i] / (double)tally.count;
    free(tally.values);
    return summary;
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

static void measure_whole(struct tallies *tallies, const struct panel *panel, const struct label *label,
                          const struct encoded *first)
{
    struct encoded bare = sizes_encode(panel, &(struct label){.bitmap = label->bitmap}, NULL);
    tally_add(&tallies->pixels_only, bare.diff_length);
    encoded_free(&bare);
    tally_add(&tallies->picture, first->diff_length - first->stamp_bytes);
    tally_add(&tallies->stamps, first->stamp_bytes);
    tally_add(&tallies->snapshot, first->snapshot_length);
    tally_add(&tallies->zlib, baseline_zlib(&label->bitmap));
    tally_add(&tallies->jbig, baseline_jbig(&label->bitmap));
}

static void measure_change(struct tallies *tallies, const struct panel *panel,
                           const struct corpus_change *change, bool with_baselines)
{
    struct label *before = corpus_render(&change->before, panel),
                 *after = corpus_render(&change->after, panel);
    struct encoded first = sizes_encode(panel, before, NULL), second = sizes_encode(panel, after, &first);
    bool is_plain = corpus_change_is_plain(change);
    tally_add(is_plain ? &tallies->plain_change : &tallies->offer_change, second.diff_length);
    if (with_baselines) {
        measure_whole(tallies, panel, before, &first);
        tally_add(is_plain ? &tallies->plain_zstd : &tallies->offer_zstd,
                  baseline_zstd_patch(&before->bitmap, &after->bitmap));
    }
    encoded_free(&first);
    encoded_free(&second);
    label_free(before);
    label_free(after);
}

struct sizes sizes_measure(const struct corpus *corpus, const struct panel *panel, size_t changes,
                           size_t baseline_count)
{
    struct tallies all = {0};
    size_t count = changes < corpus->count ? changes : corpus->count;
    for (size_t i = 0; i < count; i++)
        measure_change(&all, panel, corpus_sample(corpus, i, count),
                       i * baseline_count % count < baseline_count);
    return (struct sizes){
        .pixels_only = summarise(all.pixels_only),
        .picture = summarise(all.picture),
        .stamps = summarise(all.stamps),
        .snapshot = summarise(all.snapshot),
        .zlib = summarise(all.zlib),
        .jbig = summarise(all.jbig),
        .plain_change = summarise(all.plain_change),
        .plain_zstd = summarise(all.plain_zstd),
        .offer_change = summarise(all.offer_change),
        .offer_zstd = summarise(all.offer_zstd),
    };
}
