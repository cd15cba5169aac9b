/* The built-in templates, with the longest texts and highest prices that they must hold. */
#include "tests/unit/render/labels.h"

#include "server/render/sample.h"

#include <pthread.h>

#define NOON_IN_SEPTEMBER INT64_C(1916654400000)

/* With prices at the dear end of a supermarket's. */
static const struct {
    struct label_store store;
    int64_t price;
} stores[] = {
    {{"EUR", 2, "en", "UTC"}, 129999},       {{"KWD", 3, "ar-KW", "UTC"}, 129950},
    {{"CZK", 2, "cs", "UTC"}, 1299990},      {{"DKK", 2, "da", "UTC"}, 129995},
    {{"CHF", 2, "de-CH", "UTC"}, 129995},    {{"EUR", 2, "el", "UTC"}, 129999},
    {{"COP", 2, "es-CO", "UTC"}, 129990000}, {{"EUR", 2, "fi", "UTC"}, 129999},
    {{"EUR", 2, "fr", "UTC"}, 129999},       {{"ILS", 2, "he", "UTC"}, 129990},
    {{"EUR", 2, "hr", "UTC"}, 129999},       {{"HUF", 2, "hu", "UTC"}, 12999000},
    {{"EUR", 2, "it", "UTC"}, 129999},       {{"JPY", 0, "ja", "UTC"}, 129800},
    {{"KRW", 0, "ko", "UTC"}, 1298000},      {{"NOK", 2, "nb", "UTC"}, 129990},
    {{"EUR", 2, "nl", "UTC"}, 129999},       {{"PLN", 2, "pl", "UTC"}, 129999},
    {{"BRL", 2, "pt-BR", "UTC"}, 129999},    {{"RON", 2, "ro", "UTC"}, 129999},
    {{"RUB", 2, "ru", "UTC"}, 1299999},      {{"EUR", 2, "sk", "UTC"}, 129999},
    {{"EUR", 2, "sl", "UTC"}, 129999},       {{"SEK", 2, "sv", "UTC"}, 129995},
    {{"THB", 2, "th", "UTC"}, 1299900},      {{"TRY", 2, "tr", "UTC"}, 1299990},
    {{"UAH", 2, "uk", "UTC"}, 1299990},      {{"CNY", 2, "zh-CN", "UTC"}, 129990},
    {{"TWD", 2, "zh-TW", "UTC"}, 1299000},   {{"IDR", 2, "id", "UTC"}, 129990000},
    {{"INR", 2, "hi", "UTC"}, 1299900},      {{"VND", 0, "vi", "UTC"}, 1299000},
};

enum {
    CROWDED_CONDITIONAL = LOOK_NO_PRICE + 1,
    CROWDED_LOOKS
};

/* Content that fills every field of a label. */
static struct label_content crowded(size_t store, int look)
{
    static const struct label_field fields[] = {{"origin", "Bosnia and Herzegovina, class I"},
                                                {"condition", "Only with the shop's own loyalty card"}};
    struct label_content content = sample_content(&stores[store].store, LOOK_REGULAR, 0);
    content.name = "Extraordinarily long name of a product that goes on and on, well past what any label "
                   "could hold, and then further";
    content.fields = fields;
    content.field_count = look == CROWDED_CONDITIONAL ? 2 : 1;
    content.price = stores[store].price;
    content.deposit = content.price / 400;
    content.unit_price = (struct label_unit_price){content.price * 3, content.store.decimals, {100, "ml"}};
    sample_restyle(&content, look == CROWDED_CONDITIONAL ? LOOK_OFFER : look, NOON_IN_SEPTEMBER);
    content.prior_is_30_day_low = true;
    if (look == CROWDED_CONDITIONAL)
        content.regular_unit_price = content.unit_price;
    return content;
}

static void every_look_fits_every_panel_in_every_language(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (size_t store = 0; store < COUNT_OF(stores); store++) {
        for (size_t i = 0; i < panel_count() * 2 * CROWDED_LOOKS; i++) {
            if (!test_is_full() && store > 0 && test_random_below(&seed, 8))
                continue;
            struct label_content content = crowded(store, (int)(i % CROWDED_LOOKS));
            size_t view = i / CROWDED_LOOKS;
            struct drawing drawing = draw_with(NULL, &content, panel_at(view / 2)->id, view % 2 * 90);
            assert_no_problem(&drawing, content.store.locale);
            drawing_free(drawing);
        }
    }
}

static void offers_use_the_strongest_inks_that_the_glass_has(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        const struct panel *panel = panel_at(i);
        struct label_content regular = sample_content(&TEST_STORE, LOOK_REGULAR, 0),
                             offer = sample_content(&TEST_STORE, LOOK_OFFER, 0);
        struct drawing plain = draw_with(NULL, &regular, panel->id, 0),
                       offered = draw_with(NULL, &offer, panel->id, 0);
        enum ink ground = panel->inks - 1;
        size_t tenth = (size_t)panel->width * panel->height / 10;
        assert_true(ink_count(&offered, whole_of(&offered), ground) >
                    ink_count(&plain, whole_of(&plain), ground) + tenth);
        drawing_free(plain);
        drawing_free(offered);
    }
}

static void a_blank_label_is_white(void **state)
{
    (void)state;
    struct drawing drawing =
        draw_with(NULL, &(struct label_content){.kind = LABEL_BLANK, .name = "Rye"}, "bwr-2in13", 0);
    assert_true(rect_is_empty(inked_area(&drawing, whole_of(&drawing))));
    drawing_free(drawing);
}

enum {
    THREADS = 4,
    LABELS_PER_THREAD = 12
};

struct batch {
    size_t first;
    struct drawing drawings[LABELS_PER_THREAD];
};

static struct drawing draw_numbered(size_t number)
{
    struct label_content content = crowded(number / 3 % 4 * 9, (int)(number % 3));
    return draw_with(NULL, &content, number % 2 ? "bwr-2in9" : "hink-e0154a139", 0);
}

static void *draw_batch(void *argument)
{
    struct batch *batch = argument;
    for (size_t i = 0; i < LABELS_PER_THREAD; i++)
        batch->drawings[i] = draw_numbered(batch->first + i);
    return NULL;
}

static void threads_with_cold_caches_draw_what_one_warm_thread_does(void **state)
{
    (void)state;
    pthread_t threads[THREADS];
    struct batch batches[THREADS];
    for (size_t i = 0; i < THREADS; i++) {
        batches[i].first = i * 5;
        assert_int_equal(pthread_create(&threads[i], NULL, draw_batch, &batches[i]), 0);
    }
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    for (size_t i = 0; i < THREADS; i++)
        for (size_t k = 0; k < LABELS_PER_THREAD; k++)
            assert_true(same_drawings(batches[i].drawings[k], draw_numbered(batches[i].first + k)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_look_fits_every_panel_in_every_language),
        cmocka_unit_test(offers_use_the_strongest_inks_that_the_glass_has),
        cmocka_unit_test(a_blank_label_is_white),
        cmocka_unit_test(threads_with_cold_caches_draw_what_one_warm_thread_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
