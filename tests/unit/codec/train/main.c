/* Prints proto/picture/start_states.c, trained on invented products drawn with the built-in template.
 * The output follows the templates and fonts of the day, but the table is part of the picture format: a
 * different one needs a new PICTURE_VERSION. */
#include <math.h>
#include <stdio.h>

#include "server/encode/bitmaps.h"
#include "server/encode/decisions.h"
#include "server/encode/placed_glyphs.h"
#include "tests/unit/codec/corpus.h"
#include "tests/unit/support/test.h"

#define SEED 0x7EA1u
#define LABELS 6000
#define STATES_PER_LINE 20

/* What each kind of sample counts for, beside a label's own pixels. */
#define STAMP_WEIGHT 0.3
#define REVERSED_WEIGHT 0.02
#define DITHER_WEIGHT 2
#define PRIOR_WEIGHT 0.3

struct counts {
    double bits[PICTURE_CONTEXTS][2];
    double weight;
};

static void count_decision(void *context, uint32_t model_context, uint32_t bit)
{
    struct counts *counts = context;
    counts->bits[model_context][bit] += counts->weight;
    /* White on black looks much like black on white. */
    if (model_context < PICTURE_PIXEL_CONTEXTS)
        counts->bits[PICTURE_PIXEL_CONTEXTS - 1 - model_context][!bit] += counts->weight * REVERSED_WEIGHT;
}

static void count_plane(struct counts *counts, const uint8_t *rows, size_t stride, unsigned width,
                        unsigned height)
{
    uint8_t history[PICTURE_HISTORY_BYTES(PICTURE_MAX_ROW_BYTES)] = {0};
    for (unsigned y = 0; y < height; y++)
        row_to_decisions(rows + y * stride, history, width, y, count_decision, counts);
}

static void count_label(struct counts *counts, const struct label *label)
{
    /* Small panels are the commonest, so a large one's many pixels are weighted down. */
    double weight = 150 / sqrt((double)label->bitmap.width * label->bitmap.height);
    struct placed_glyphs glyphs;
    placed_glyphs_select(&glyphs, &label->hints, &label->bitmap);
    struct bitmap backdrop = placed_glyphs_remove(&glyphs, &label->bitmap);
    counts->weight = weight;
    for (unsigned plane = 0; plane < 2 && backdrop.planes[plane]; plane++)
        count_plane(counts, backdrop.planes[plane], backdrop.stride, backdrop.width, backdrop.height);
    bitmap_free(&backdrop);

    counts->weight = weight * STAMP_WEIGHT;
    for (size_t i = 0; i < label->hints.alphabet_count; i++) {
        const struct glyph_mask *mask = label->hints.alphabet[i];
        count_plane(counts, mask->bits, picture_row_bytes(mask->width), mask->width, mask->height);
    }
}

/* Floyd-Steinberg over smooth waves of grey, for the contexts that only photographs reach. */
static void count_dither(struct counts *counts)
{
    enum {
        SIDE = 512
    };
    static uint8_t rows[SIDE][SIDE / 8];
    static double errors[SIDE + 1][SIDE + 2];
    for (int y = 0; y < SIDE; y++) {
        for (int x = 0; x < SIDE; x++) {
            double grey = 0.5 + 0.49 * sin(x / 37.0 + 2 * sin(y / 53.0)) + errors[y][x + 1];
            bool black = grey > 0.5;
            rows[y][x / 8] |= black << (7 - x % 8);
            errors[y][x + 2] += (grey - black) * 7 / 16;
            errors[y + 1][x] += (grey - black) * 3 / 16;
            errors[y + 1][x + 1] += (grey - black) * 5 / 16;
            errors[y + 1][x + 2] += (grey - black) / 16;
        }
    }
    counts->weight = DITHER_WEIGHT;
    count_plane(counts, rows[0], sizeof rows[0], SIDE, SIDE);
}

static unsigned cheapest_state(const double bits[2])
{
    unsigned best = 0;
    double least = INFINITY;
    for (unsigned state = 0; state <= 2 * PICTURE_MAX_LEVEL + 1; state++) {
        double unlikely = picture_unlikely_probability(state) / 65536.0;
        double cost = -(bits[state & 1] + PRIOR_WEIGHT) * log(1 - unlikely) -
                      (bits[!(state & 1)] + PRIOR_WEIGHT) * log(unlikely);
        if (cost < least) {
            least = cost;
            best = state;
        }
    }
    return best;
}

int main(void)
{
    static struct counts counts;
    struct corpus corpus = corpus_invent(SEED, LABELS);
    for (size_t i = 0; i < corpus.count; i++) {
        struct render_request request = {.content = &corpus.changes[i].after,
                                         .panel = panel_at(i % panel_count())};
        /* Few tags are mounted rotated. 23 shares no factor with the number of panels, so each gets some. */
        request.rotation = i % 23 < 3 ? 90 * (i % 23 + 1) : 0;
        struct label *label = render_label(&request);
        count_label(&counts, label);
        label_free(label);
    }
    corpus_free(&corpus);
    count_dither(&counts);

    printf(
        "/* Written by codec_train (tests/unit/codec/train/). It is part of the format: never edit it. */\n"
        "#include \"proto/picture/model.h\"\n\n/* clang-format off */\n"
        "const uint8_t picture_start_states[PICTURE_CONTEXTS] = {");
    for (unsigned context = 0; context < PICTURE_CONTEXTS; context++)
        printf("%s%3u,", context % STATES_PER_LINE ? " " : "\n    ", cheapest_state(counts.bits[context]));
    printf("\n};\n/* clang-format on */\n");
    return 0;
}
