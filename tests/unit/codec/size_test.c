/* The byte counts that Inkrail promises, with the built-in template on every panel. */
#include "tests/unit/codec/sizes.h"
#include "tests/unit/picture/rig.h"
#include "tests/unit/support/test.h"

#define MAX_MEDIAN_CHANGE 48
#define MAX_SHARE_OF_ZLIB 0.75

/* Frees the shelf. */
static void check_sizes(struct shelf shelf)
{
    if (shelf.count == 0)
        skip();
    for (size_t i = 0; i < panel_count(); i++) {
        struct sizes sizes =
            sizes_measure(&shelf, panel_at(i), test_is_full() ? 500 : 20, test_is_full() ? 50 : 4);
        assert_in_range(sizes.plain_change.median, 1, MAX_MEDIAN_CHANGE);
        assert_in_range(sizes.picture.mean, 1, MAX_SHARE_OF_ZLIB * sizes.zlib.mean);
        assert_in_range(sizes.pixels_only.mean, 1, MAX_SHARE_OF_ZLIB * sizes.zlib.mean);
    }
    shelf_free(&shelf);
}

static void invented_products_keep_to_the_sizes(void **state)
{
    (void)state;
    check_sizes(shelf_invent(1, 500));
}

static void konzums_products_keep_to_the_sizes(void **state)
{
    (void)state;
    check_sizes(shelf_of_konzum());
}

static void lidls_products_keep_to_the_sizes(void **state)
{
    (void)state;
    check_sizes(shelf_of_lidl());
}

static struct encoded show(struct rig *rig, const struct label_content *content)
{
    struct label *label = shelf_render(content, &rig->panel);
    struct encoded shown = *rig_show(rig, &label->bitmap, &label->hints);
    label_free(label);
    return shown;
}

/* An offer that has been seen once costs next to nothing the second time. */
static void a_label_lives_through_prices_and_offers_without_a_whole_picture(void **state)
{
    (void)state;
    struct shelf shelf = shelf_invent(2, 20);
    struct shelf_change *offer = shelf.changes;
    while (!offer->after.on_offer)
        offer++;
    for (size_t i = 0; i < panel_count(); i++) {
        struct rig *rig = rig_new(panel_at(i), RIG_PAGES);
        struct label_content regular = offer->before;
        show(rig, &(struct label_content){.kind = LABEL_UNLINKED, .store = regular.store, .tag_id = 1});
        size_t first_length = show(rig, &regular).diff_length;
        size_t offer_lengths[3];
        for (unsigned round = 0; round < 3; round++) {
            offer_lengths[round] = show(rig, &offer->after).diff_length;
            assert_false(rig->confirmed.is_whole);
            regular.price += 17;
            regular.unit_price.amount += 31;
            assert_in_range(show(rig, &regular).diff_length, 1, first_length / 8);
        }
        assert_in_range(offer_lengths[2], 1, offer_lengths[0] / 2);
        rig_free(rig);
    }
    shelf_free(&shelf);
}

/* The shortest of names lets the link go as a patch, which must bring the digits all the same. */
static void a_link_brings_every_digit(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count(); i++) {
        struct rig *rig = rig_new(panel_at(i), RIG_PAGES);
        struct label_content label = {
            LABEL_UNLINKED, {"EUR", 2, "en", "UTC"}, 1, .name = "Tea", .price = 111};
        show(rig, &label);
        label.kind = LABEL_PRODUCT;
        show(rig, &label);
        const int64_t prices[] = {234, 567, 890};
        for (size_t k = 0; k < 3; k++) {
            label.price = prices[k];
            assert_in_range(show(rig, &label).diff_length, 1, MAX_MEDIAN_CHANGE);
        }
        rig_free(rig);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(invented_products_keep_to_the_sizes),
        cmocka_unit_test(konzums_products_keep_to_the_sizes),
        cmocka_unit_test(lidls_products_keep_to_the_sizes),
        cmocka_unit_test(a_link_brings_every_digit),
        cmocka_unit_test(a_label_lives_through_prices_and_offers_without_a_whole_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
