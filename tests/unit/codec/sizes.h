/* Measures the bytes that a shelf's labels and price changes take on one panel. */
#pragma once

#include "server/encode/encode.h"
#include "tests/unit/codec/corpus.h"

struct summary {
    size_t count;
    double mean;
    size_t median;
    size_t percentile_90;
};

struct sizes {
    struct summary pixels_only; /* A whole picture with no hints: what the baselines are given. */
    struct summary picture;     /* A first picture, less its stamps. */
    struct summary stamps;
    struct summary snapshot;
    struct summary zlib;
    struct summary jbig;
    struct summary plain_change;
    struct summary plain_zstd;
    struct summary offer_change;
    struct summary offer_zstd;
};

/* Takes up to `changes` of the shelf's changes, and gives the baselines up to `baseline_count` of those, as
 * they are slow. The figures for whole pictures, ours too, are of these. */
struct sizes sizes_measure(const struct corpus *corpus, const struct panel *panel, size_t changes,
                           size_t baseline_count);

/* For a tag with the least flash. `held` may be NULL. The caller frees the result. */
struct encoded sizes_encode(const struct panel *panel, const struct label *label, const struct encoded *held);
