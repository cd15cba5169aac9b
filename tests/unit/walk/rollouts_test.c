/* Firmware rollouts in virtual time, while prices change and things go wrong. */
#include "proto/board.h"
#include "server/base/clock.h"
#include "server/crypto/crypto.h"
#include "server/delivery/firmware_transfer.h"
#include "server/storage/firmware.h"
#include "sim/host/host.h"
#include "tagfw/hal/flash_map.h"
#include "tests/unit/walk/faults.h"
#include "tests/unit/walk/shop.h"
#include "tests/unit/walk/virtual_system.h"

#include <string.h>

enum {
    IMAGE_BYTES = 16000, /* Two exchanges' worth of parts. */
    NEW_VERSION = 2,
    FIRST_TAGS = 2,
};

#define CALM_LIMIT_MS (20 * MINUTE_MS)

struct rollout {
    uint8_t image[IMAGE_BYTES];
    int64_t id;
    json_t *stored;
};

static void make_image(uint8_t image[IMAGE_BYTES], const char *program, uint16_t board)
{
    struct image_header header = {.magic = IMAGE_MAGIC,
                                  .format = IMAGE_FORMAT,
                                  .board = board,
                                  .version = NEW_VERSION,
                                  .length = IMAGE_BYTES};
    for (size_t i = IMAGE_HEADER_BYTES; i < IMAGE_BYTES; i++)
        image[i] = (uint8_t)virtual_system_random(256);
    memcpy(image + IMAGE_HEADER_BYTES, program, strlen(program) + 1);
    image_write_header(image, &header);
    header.crc = image_crc(image, IMAGE_BYTES);
    image_write_header(image, &header);
}

static bool add_rollout(struct db *db, void *context, struct error *error)
{
    struct rollout *rollout = context;
    uint8_t digest[SHA256_SIZE];
    uint64_t tags[SHOP_RADIO_TAGS];
    (void)error;
    for (int tag = 0; tag < SHOP_RADIO_TAGS; tag++)
        tags[tag] = shop_tag(tag)->device.id;
    crypto_sha256(rollout->image, IMAGE_BYTES, digest);
    struct stored_image image = {
        board_name(BOARD_SIMULATED), NEW_VERSION, digest, "test", rollout->image, IMAGE_BYTES};
    int64_t image_id = storage_add_image(db, &image, clock_now(), "test");
    rollout->id = storage_add_rollout(db, image_id, FIRST_TAGS, tags, SHOP_RADIO_TAGS, clock_now(), "test");
    return true;
}

static void open_shop(uint64_t seed)
{
    shop_open(seed, false);
    shop_await_calm(CALM_LIMIT_MS);
}

static void begin(struct rollout *rollout, const char *program, uint16_t board)
{
    *rollout = (struct rollout){0};
    make_image(rollout->image, program, board);
    shop_write(add_rollout, rollout);
    rollouts_follow(shop.rollouts, rollout->id);
}

static void start(struct rollout *rollout, uint64_t seed, const char *program, uint16_t board)
{
    open_shop(seed);
    begin(rollout, program, board);
}

static bool read_rollout(struct db *db, void *context, struct error *error)
{
    struct rollout *rollout = context;
    (void)error;
    json_decref(rollout->stored);
    rollout->stored = storage_rollout(db, rollout->id);
    return true;
}

static const char *text_of(const struct rollout *rollout, const char *name)
{
    return json_string_value(json_object_get(rollout->stored, name));
}

/* How many tags have the image in that slot of their flash. */
static int tags_with_image(const struct rollout *rollout, uint32_t slot)
{
    int count = 0;
    for (int tag = 0; tag < SHOP_RADIO_TAGS; tag++)
        count += memcmp(flash_at(flash_model_hal(shop_tag(tag)->device.flash), slot), rollout->image,
                        IMAGE_BYTES) == 0;
    return count;
}

/* Also checks that the rollout counts no tag as installed that does not run the image. */
static bool is_running(struct rollout *rollout)
{
    shop_read(read_rollout, rollout);
    assert_in_range(json_integer_value(json_object_get(rollout->stored, "installed")), 0,
                    tags_with_image(rollout, FLASH_RUNNING_SLOT));
    return strcmp(text_of(rollout, "state"), "running") == 0;
}

static void await_end(struct rollout *rollout)
{
    for (int64_t deadline = clock_now() + HOUR_MS; is_running(rollout); shop_wait(SECOND_MS))
        assert_true(clock_now() < deadline);
}

static void finish(struct rollout *rollout)
{
    shop_await_calm(CALM_LIMIT_MS);
    json_decref(rollout->stored);
    shop_close();
}

static bool resume(struct db *db, void *rollout, struct error *error)
{
    (void)error;
    storage_set_rollout_state(db, ((struct rollout *)rollout)->id, "running", NULL);
    return true;
}

static void a_good_image_reaches_every_tag_through_faults_and_price_changes(void **state)
{
    static const char *const amounts[] = {"1.19", "2.00", "7.50"};
    struct rollout rollout;
    uint64_t seeds = test_is_full() ? 60 : 6, complete = 0;
    (void)state;
    for (uint64_t seed = 1; seed <= seeds; seed++) {
        start(&rollout, seed, "good", BOARD_SIMULATED);
        for (int step = 0; step < 60; step++) {
            faults_change_one();
            if (shop.delivery && !virtual_system.writes_fail && step % 4 == 0)
                shop_set_price(step / 4 % SHOP_PRODUCTS, "price", amounts[virtual_system_random(3)], 0, 0);
            shop_wait(virtual_system_random(8 * SECOND_MS));
            if (shop.delivery)
                is_running(&rollout);
        }
        faults_end_all();
        await_end(&rollout);
        /* A tag that could not reach the gateway during its trial has rightly gone back, and stopped the
         * rollout. An operator would then resume it. */
        for (int resumed = 0; strcmp(text_of(&rollout, "state"), "stopped") == 0; resumed++) {
            assert_non_null(strstr(text_of(&rollout, "reason"), "went back to the old one"));
            assert_in_range(resumed, 0, SHOP_RADIO_TAGS - 1);
            shop_write(resume, &rollout);
            rollouts_follow(shop.rollouts, rollout.id);
            await_end(&rollout);
        }
        assert_string_equal(text_of(&rollout, "state"), "done");
        json_int_t failed = json_integer_value(json_object_get(rollout.stored, "failed"));
        assert_int_equal(tags_with_image(&rollout, FLASH_RUNNING_SLOT), SHOP_RADIO_TAGS - failed);
        assert_in_range(failed, 0, FIRST_TAGS);
        complete += failed == 0;
        finish(&rollout);
    }
    /* The faults seldom keep a tag from the gateway for the whole of its trials. */
    assert_true(complete >= seeds * 3 / 4);
}

static void an_image_that_hangs_gets_no_further_than_the_first_tags(void **state)
{
    struct rollout rollout;
    (void)state;
    start(&rollout, 1, HOST_HANGING_PROGRAM, BOARD_SIMULATED);
    await_end(&rollout);
    assert_string_equal(text_of(&rollout, "state"), "stopped");
    assert_non_null(strstr(text_of(&rollout, "reason"), "went back to the old one"));
    shop_wait(HOUR_MS);
    assert_int_equal(tags_with_image(&rollout, FLASH_RUNNING_SLOT), 0);
    assert_int_equal(tags_with_image(&rollout, FLASH_SPARE_SLOT), FIRST_TAGS);
    shop_set_price(0, "price", "4.44", 0, 0);
    finish(&rollout);
}

static void an_image_for_another_board_stops_the_rollout(void **state)
{
    struct rollout rollout;
    (void)state;
    start(&rollout, 1, "good", BOARD_NRF52DK);
    await_end(&rollout);
    assert_string_equal(text_of(&rollout, "state"), "stopped");
    assert_non_null(strstr(text_of(&rollout, "reason"), "refused the image"));
    assert_int_equal(tags_with_image(&rollout, FLASH_SPARE_SLOT), 0);
    finish(&rollout);
}

static void a_tag_that_is_enrolled_again_in_mid_transfer_is_still_upgraded(void **state)
{
    struct rollout rollout;
    int tag = SHOP_RADIO_TAGS - 1;
    (void)state;
    start(&rollout, 1, "good", BOARD_SIMULATED);
    for (int waited = 0;
         delivery_firmware_progress(shop.delivery, shop_tag(tag)->device.id).phase != FIRMWARE_SENDING;
         waited++, shop_wait(100))
        assert_in_range(waited, 0, 10000);
    shop_delete_tag(tag, true);
    shop_link(tag, 0);
    await_end(&rollout);
    assert_string_equal(text_of(&rollout, "state"), "done");
    assert_int_equal(tags_with_image(&rollout, FLASH_RUNNING_SLOT), SHOP_RADIO_TAGS);
    finish(&rollout);
}

/* Waits until FIRST_TAGS tags are in that phase together, and gives their numbers. */
static void await_first_tags(enum firmware_phase phase, int tags[SHOP_RADIO_TAGS])
{
    for (int waited = 0, found = 0; found < FIRST_TAGS; waited++, shop_wait(20)) {
        assert_in_range(waited, 0, 50000);
        found = 0;
        for (int tag = 0; tag < SHOP_RADIO_TAGS; tag++)
            if (delivery_firmware_progress(shop.delivery, shop_tag(tag)->device.id).phase == phase)
                tags[found++] = tag;
    }
}

static void tags_that_are_too_cold_to_refresh_are_upgraded(void **state)
{
    struct rollout rollout;
    (void)state;
    open_shop(1);
    for (int tag = 0; tag < SHOP_RADIO_TAGS; tag++)
        sim_node_set_celsius(shop_tag(tag), -10);
    for (int product = 0; product < SHOP_PRODUCTS; product++)
        shop_set_price(product, "price", "3.33", 0, 0);
    shop_wait(2 * MINUTE_MS);
    assert_int_equal(shop_view(0).state.kind, STATE_HELD);
    begin(&rollout, "good", BOARD_SIMULATED);
    await_end(&rollout);
    assert_string_equal(text_of(&rollout, "state"), "done");
    assert_int_equal(tags_with_image(&rollout, FLASH_RUNNING_SLOT), SHOP_RADIO_TAGS);
    faults_end_all();
    finish(&rollout);
}

static void tags_whose_battery_fails_in_mid_transfer_give_up_their_places(void **state)
{
    struct rollout rollout;
    int first[SHOP_RADIO_TAGS];
    (void)state;
    start(&rollout, 1, "good", BOARD_SIMULATED);
    await_first_tags(FIRMWARE_SENDING, first);
    for (int i = 0; i < FIRST_TAGS; i++) {
        sim_node_set_battery(shop_tag(first[i]), 2000);
        shop_set_price(first[i] % SHOP_PRODUCTS, "price", "3.33", 0, 0);
    }
    shop_wait(15 * MINUTE_MS);
    assert_int_equal(shop_view(first[0]).state.kind, STATE_FAULT);
    assert_true(is_running(&rollout));
    assert_int_equal(tags_with_image(&rollout, FLASH_RUNNING_SLOT), SHOP_RADIO_TAGS - FIRST_TAGS);
    json_decref(rollout.stored);
    shop_close();
}

static void enrol_with_panel(int tag, const struct panel *panel)
{
    struct sim_node *node = shop_tag(tag);
    const struct panel *own = node->panel;
    node->panel = panel;
    shop_link(tag, tag % SHOP_PRODUCTS);
    node->panel = own;
}

static void tags_that_are_given_the_wrong_panel_in_mid_transfer_are_upgraded(void **state)
{
    struct rollout rollout;
    int first[SHOP_RADIO_TAGS];
    (void)state;
    start(&rollout, 1, "good", BOARD_SIMULATED);
    await_first_tags(FIRMWARE_SENDING, first);
    for (int i = 0; i < FIRST_TAGS; i++)
        enrol_with_panel(first[i], panel_by_id("bwr-7in5"));
    await_end(&rollout);
    assert_string_equal(text_of(&rollout, "state"), "done");
    assert_int_equal(tags_with_image(&rollout, FLASH_RUNNING_SLOT), SHOP_RADIO_TAGS);
    for (int i = 0; i < FIRST_TAGS; i++) {
        assert_int_equal(shop_view(first[i]).state.reason, REASON_WRONG_PANEL);
        shop_link(first[i], first[i] % SHOP_PRODUCTS);
    }
    finish(&rollout);
}

static void stop_and_start(const int *tags)
{
    (void)tags;
    shop_stop_gateway(false);
    shop_start_gateway();
}

static void crash_and_start(const int *tags)
{
    (void)tags;
    shop_stop_gateway(true);
    shop_start_gateway();
}

static void change_panels(const int *tags)
{
    for (int i = 0; i < FIRST_TAGS; i++)
        enrol_with_panel(tags[i], panel_by_id("bwr-7in5"));
}

static void first_tags_that_fall_silent_are_not_forgotten(void **state)
{
    void (*const disturbances[])(const int *tags) = {stop_and_start, crash_and_start, change_panels};
    struct rollout rollout;
    int first[SHOP_RADIO_TAGS];
    (void)state;
    for (size_t i = 0; i < COUNT_OF(disturbances); i++) {
        start(&rollout, 1, HOST_HANGING_PROGRAM, BOARD_SIMULATED);
        await_first_tags(FIRMWARE_RESTARTING, first);
        for (int j = 0; j < FIRST_TAGS; j++)
            shop_tag(first[j])->device.radio.out_of_range = true;
        disturbances[i](first);
        await_end(&rollout);
        assert_non_null(strstr(text_of(&rollout, "reason"), "has not been heard"));
        assert_in_range(tags_with_image(&rollout, FLASH_SPARE_SLOT), 0, FIRST_TAGS);
        for (int j = 0; j < FIRST_TAGS; j++)
            shop_link(first[j], first[j] % SHOP_PRODUCTS);
        faults_end_all();
        finish(&rollout);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_good_image_reaches_every_tag_through_faults_and_price_changes),
        cmocka_unit_test(an_image_that_hangs_gets_no_further_than_the_first_tags),
        cmocka_unit_test(an_image_for_another_board_stops_the_rollout),
        cmocka_unit_test(a_tag_that_is_enrolled_again_in_mid_transfer_is_still_upgraded),
        cmocka_unit_test(tags_that_are_too_cold_to_refresh_are_upgraded),
        cmocka_unit_test(tags_whose_battery_fails_in_mid_transfer_give_up_their_places),
        cmocka_unit_test(tags_that_are_given_the_wrong_panel_in_mid_transfer_are_upgraded),
        cmocka_unit_test(first_tags_that_fall_silent_are_not_forgotten),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
