/* The byte counts that Inkrail promises, with the built-in template on every panel. */
#include "tests/unit/codec/sizes.h"
#include "tests/unit/picture/test_tag.h"
#include "tests/unit/support/test.h"

#define MAX_MEDIAN_CHANGE 48
#define MAX_SHARE_OF_ZLIB 0.75

/* Frees the corpus. */
static void check_sizes(struct corpus corpus)
{
    if (corpus.count == 0)
        skip();
    for (size_t i = 0; i < panel_count(); i++) {
        struct sizes sizes =
            sizes_measure(&corpus, panel_at(i), test_is_full() ? 500 : 20, test_is_full() ? 50 : 4);
        assert_in_range(sizes.plain_change.median, 1, MAX_MEDIAN_CHANGE);
        assert_in_range(sizes.picture.mean, 1, MAX_SHARE_OF_ZLIB * sizes.zlib.mean);
        assert_in_range(sizes.pixels_only.mean, 1, MAX_SHARE_OF_ZLIB * sizes.zlib.mean);
    }
    corpus_free(&corpus);
}

static void invented_products_keep_to_the_sizes(void **state)
{
    (void)state;
    check_sizes(corpus_invent(1, 500));
}

static void konzums_products_keep_to_the_sizes(void **state)
{
    (void)state;
    check_sizes(corpus_of_konzum());
}

static void lidls_products_keep_to_the_sizes(void **state)
{
    (void)state;
    check_sizes(corpus_of_lidl());
}

static struct encoded show(struct test_tag *tag, const struct label_content *content)
{
    struct label *label = corpus_render(content, &tag->panel);
    struct encoded shown = *test_tag_show(tag, &label->bitmap, &label->hints);
    label_free(label);
    return shown;
}

/* An offer that has been seen once costs next to nothing the second time. */
static void prices_and_offers_need_no_whole_diff(void **state)
{
    (void)state;
    struct corpus corpus = corpus_invent(2, 20);
    struct corpus_change *offer = corpus.changes;
    while (!offer->after.on_offer)
        offer++;
    for (size_t i = 0; i < panel_count(); i++) {
        struct test_tag *tag = test_tag_new(panel_at(i), TEST_TAG_PAGES);
        struct label_content regular = offer->before;
        show(tag, &(struct label_content){.kind = LABEL_UNLINKED, .store = regular.store, .tag_id = 1});
        size_t first_length = show(tag, &regular).diff_length;
        size_t offer_lengths[3];
        for (unsigned round = 0; round < 3; round++) {
            offer_lengths[round] = show(tag, &offer->after).diff_length;
            assert_false(tag->confirmed.is_whole);
            regular.price += 17;
            regular.unit_price.amount += 31;
            assert_in_range(show(tag, &regular).diff_length, 1, first_length / 8);
        }
        assert_in_range(offer_lengths[2], 1, offer_lengths[0] / 2);
        test_tag_free(tag);
    }
    corpus_free(&corpus);
}

/* With a very short name, linking a product is sent as a patch, which must still bring every digit's
 * stamp. */
static void a_link_brings_every_digit(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        struct test_tag *tag = test_tag_new(panel_at(i), TEST_TAG_PAGES);
        struct label_content label = {
            LABEL_UNLINKED, {"EUR", 2, "en", "UTC"}, 1, .name = "Tea", .price = 111};
        show(tag, &label);
        label.kind = LABEL_PRODUCT;
        show(tag, &label);
        const int64_t prices[] = {234, 567, 890};
        for (size_t k = 0; k < 3; k++) {
            label.price = prices[k];
            assert_in_range(show(tag, &label).diff_length, 1, MAX_MEDIAN_CHANGE);
        }
        test_tag_free(tag);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(invented_products_keep_to_the_sizes),
        cmocka_unit_test(konzums_products_keep_to_the_sizes),
        cmocka_unit_test(lidls_products_keep_to_the_sizes),
        cmocka_unit_test(a_link_brings_every_digit),
        cmocka_unit_test(prices_and_offers_need_no_whole_diff),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
