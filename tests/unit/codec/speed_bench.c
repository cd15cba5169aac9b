/* Labels rendered, hashed and encoded each second on one core, as the gateway does for every tag. */
#include <stdio.h>
#include <time.h>

#include "server/base/alloc.h"
#include "tests/unit/codec/sizes.h"

#define LABELS 1000

struct timing {
    double render;
    double encode;
};

static double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static struct encoded produce(const struct label_content *content, const struct panel *panel,
                              const struct encoded *held, struct timing *timing)
{
    double start = cpu_seconds();
    struct label *label = corpus_render(content, panel);
    double rendered = cpu_seconds();
    uint8_t hash[PICTURE_HASH_BYTES];
    picture_hash(&label->bitmap, hash);
    struct encoded encoded = sizes_encode(panel, label, held);
    label_free(label);
    timing->render += rendered - start;
    timing->encode += cpu_seconds() - rendered;
    return encoded;
}

static void print_timing(struct timing timing)
{
    printf(" | %8.0f %9.0f %9.0f", LABELS / (timing.render + timing.encode), timing.render * 1e6 / LABELS,
           timing.encode * 1e6 / LABELS);
}

/* All first pictures come before any change, so no change finds its product fresh in a cache. */
static void measure(const struct corpus *corpus, const struct panel *panel)
{
    struct encoded *held = xcalloc(LABELS, sizeof *held);
    struct timing first = {0}, change = {0};
    for (size_t i = 0; i < LABELS; i++)
        held[i] = produce(&corpus_sample(corpus, i, LABELS)->before, panel, NULL, &first);
    for (size_t i = 0; i < LABELS; i++) {
        struct encoded diff = produce(&corpus_sample(corpus, i, LABELS)->after, panel, &held[i], &change);
        encoded_free(&diff);
        encoded_free(&held[i]);
    }
    free(held);
    bool turned = panel_is_turned(panel);
    printf("%-16s %3ux%3u", panel->id, turned ? panel->height : panel->width,
           turned ? panel->width : panel->height);
    print_timing(first);
    print_timing(change);
    printf("\n");
}

int main(void)
{
    struct corpus corpus = corpus_of_konzum();
    if (corpus.count == 0)
        corpus = corpus_invent(1, LABELS);
    printf("%s, %d labels a panel, CPU time (targets: 1,000/s at 296x128, 200/s at 800x480)\n", corpus.source,
           LABELS);
    printf("%-24s | %-28s | %s\n%-24s", "", "first pictures", "price changes, offers too", "panel");
    for (int kind = 0; kind < 2; kind++)
        printf(" | %8s %9s %9s", "labels/s", "render us", "encode us");
    printf("\n");
    for (size_t i = 0; i < panel_count(); i++)
        measure(&corpus, panel_at(i));
    corpus_free(&corpus);
    return 0;
}
