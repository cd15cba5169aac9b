/* A corpus is a list of price changes to measure the codec on. It owns all that its labels point to; release
 * it with corpus_free. */
#pragma once

#include "server/render/render.h"

struct corpus_change {
    struct label_content before;
    struct label_content after;
};

struct corpus {
    const char *source;
    struct corpus_change *changes;
    size_t count;
    size_t capacity;
    void **owned;
    size_t owned_count;
    size_t owned_capacity;
};

/* Made-up products in several languages and currencies. The trainer has a seed of its own. */
struct corpus corpus_invent(uint64_t seed, size_t count);

/* Every change of price between two of a shop's lists in ../shared/catalogs. Empty when they are absent. */
struct corpus corpus_of_konzum(void);
struct corpus corpus_of_lidl(void);

void corpus_free(struct corpus *corpus);

void corpus_add(struct corpus *corpus, const struct corpus_change *change);
/* Takes memory from malloc, to be freed with the corpus, and returns it. */
void *corpus_own(struct corpus *corpus, void *memory);

/* The `index`th of `count` changes that are spread evenly over the corpus. */
static inline const struct corpus_change *corpus_sample(const struct corpus *corpus, size_t index,
                                                        size_t count)
{
    return &corpus->changes[index * corpus->count / count];
}

/* From one regular price to another, as opposed to an offer that starts, ends or changes. */
static inline bool corpus_change_is_plain(const struct corpus_change *change)
{
    return !change->before.on_offer && !change->after.on_offer;
}

/* With the built-in template. */
static inline struct label *corpus_render(const struct label_content *content, const struct panel *panel)
{
    return render_label(&(struct render_request){.content = content, .panel = panel});
}
