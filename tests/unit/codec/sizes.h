/* Measures the bytes that a corpus's labels and price changes take on one panel. */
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

/* Measures up to `changes` of the corpus's changes. The baseline coders are slow, so they get only
 * `baseline_count` of those, and all figures for whole pictures come from that smaller sample. */
struct sizes sizes_measure(const struct corpus *corpus, const struct panel *panel, size_t changes,
                           size_t baseline_count);

/* For a tag with the least flash. `held` may be NULL. The caller frees the result. */
struct encoded sizes_encode(const struct panel *panel, const struct label *label, const struct encoded *held);
