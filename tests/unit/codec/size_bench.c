/* Bytes for whole pictures and price changes on every panel, beside zlib, JBIG and zstd. */
#include <stdio.h>

#include "server/base/alloc.h"
#include "tests/unit/codec/sizes.h"

/* The baseline coders are slow, so they get only this many of the changes. */
#define BASELINE_COUNT 100

static void print_wholes(const struct sizes *sizes)
{
    printf("\nWhole pictures: mean bytes of %zu (target: at most 0.75 x zlib)\n", sizes->zlib.count);
    printf("%-16s %6s %6s | %11s %6s | %11s %6s %7s %8s\n", "panel", "zlib", "JBIG", "pixels only", "x zlib",
           "with stamps", "x zlib", "+stamps", "snapshot");
    for (size_t i = 0; i < panel_count(); i++, sizes++)
        printf("%-16s %6.0f %6.0f | %11.0f %6.3f | %11.0f %6.3f %7.0f %8.0f\n", panel_at(i)->id,
               sizes->zlib.mean, sizes->jbig.mean, sizes->pixels_only.mean,
               sizes->pixels_only.mean / sizes->zlib.mean, sizes->picture.mean,
               sizes->picture.mean / sizes->zlib.mean, sizes->stamps.mean, sizes->snapshot.mean);
}

static void print_change(const struct summary *ours, const struct summary *zstd)
{
    printf(" | %6zu %6zu %6.0f %11zu", ours->median, ours->percentile_90, ours->mean, zstd->median);
}

static void print_changes(const struct sizes *sizes)
{
    printf("\nBytes for %zu plain price changes (target: median at most 48) | for %zu changes to or from an "
           "offer\n",
           sizes->plain_change.count, sizes->offer_change.count);
    printf("%-16s", "panel");
    for (int kind = 0; kind < 2; kind++)
        printf(" | %6s %6s %6s %11s", "median", "90%", "mean", "zstd median");
    for (size_t i = 0; i < panel_count(); i++, sizes++) {
        printf("\n%-16s", panel_at(i)->id);
        print_change(&sizes->plain_change, &sizes->plain_zstd);
        print_change(&sizes->offer_change, &sizes->offer_zstd);
    }
    printf("\n");
}

/* Frees the corpus. False if it was empty. */
static bool report(struct corpus corpus)
{
    bool found = corpus.count > 0;
    printf("\n-- %s: %s\n", corpus.source, found ? "built-in template" : "absent");
    if (found) {
        struct sizes *sizes = xcalloc(panel_count(), sizeof *sizes);
        for (size_t i = 0; i < panel_count(); i++)
            sizes[i] = sizes_measure(&corpus, panel_at(i), corpus.count, BASELINE_COUNT);
        print_wholes(sizes);
        print_changes(sizes);
        free(sizes);
    }
    corpus_free(&corpus);
    return found;
}

int main(void)
{
    bool found = report(corpus_of_konzum());
    found |= report(corpus_of_lidl());
    if (!found)
        report(corpus_invent(1, 500));
    return 0;
}
