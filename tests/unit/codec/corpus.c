#include "tests/unit/codec/corpus.h"

#include "server/base/alloc.h"

void corpus_add(struct corpus *corpus, const struct corpus_change *change)
{
    corpus->changes = xgrow(corpus->changes, &corpus->capacity, corpus->count + 1, sizeof *change);
    corpus->changes[corpus->count++] = *change;
}

void *corpus_own(struct corpus *corpus, void *memory)
{
    corpus->owned = xgrow(corpus->owned, &corpus->owned_capacity, corpus->owned_count + 1, sizeof memory);
    return corpus->owned[corpus->owned_count++] = memory;
}

void corpus_free(struct corpus *corpus)
{
    for (size_t i = 0; i < corpus->owned_count; i++)
        free(corpus->owned[i]);
    free(corpus->owned);
    free(corpus->changes);
    *corpus = (struct corpus){0};
}
