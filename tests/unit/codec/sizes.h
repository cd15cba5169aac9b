/* Measures the bytes that a shelf's labels and price changes take on one panel. */
#pragma once

#include "server/encode/encode.h"
#include "tests/unit/codec/shelf.h"

struct spread {
    size_t count;
    double mean;
    size_t median;
    size_t percentile_90;
};

struct sizes {
    struct spread pixels_only; /* A whole picture with no hints: what the baselines are given. */
    struct spread picture;     /* A first picture, less its stamps. */
    struct spread stamps;
    struct spread snapshot;
    struct spread zlib;
    struct spread jbig;
    struct spread plain_change;
    struct spread plain_zstd;
    struct spread offer_change;
    struct spread offer_zstd;
};

/* Takes up to `changes` of the shelf's changes, and gives the baselines up to `rivalled` of those, as they
 * are slow. The figures for whole pictures, ours too, are of these. */
struct sizes sizes_measure(const struct shelf *shelf, const struct panel *panel, size_t changes,
                           size_t rivalled);

/* For a tag with the least flash. `held` may be NULL. The caller frees the result. */
struct encoded sizes_encode(const struct panel *panel, const struct label *label, const struct encoded *held);
