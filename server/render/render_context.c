#include "server/render/render_context.h"

#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct render_context *idle;
static size_t lent;

static void free_context(struct render_context *context)
{
    glyphs_free(context->glyphs);
    shaper_free(context->shaper);
    formats_free(context->formats);
    for (size_t i = 0; i < COUNT_OF(context->pictures); i++)
        inked_picture_free(&context->pictures[i].inked);
    free(context);
}

/* fontconfig links its memory by offsets, which a leak checker cannot follow, so all is freed at exit. */
__attribute__((destructor)) static void free_everything(void)
{
    pthread_mutex_lock(&lock);
    while (idle) {
        struct render_context *next = idle->next_idle;
        free_context(idle);
        idle = next;
    }
    if (lent == 0)
        fonts_free();
    pthread_mutex_unlock(&lock);
}

struct render_context *render_context_borrow(const struct label_store *store)
{
    pthread_mutex_lock(&lock);
    struct render_context *context = idle;
    if (context)
        idle = context->next_idle;
    lent++;
    pthread_mutex_unlock(&lock);

    if (!context) {
        context = xcalloc(1, sizeof *context);
        context->glyphs = glyphs_new();
        context->shaper = shaper_new();
    }
    context->formats = formats_for(store, context->formats);
    return context;
}

void render_context_return(struct render_context *context)
{
    glyphs_trim(context->glyphs);
    pthread_mutex_lock(&lock);
    context->next_idle = idle;
    idle = context;
    lent--;
    pthread_mutex_unlock(&lock);
}
