/* The cases of the record of labels that a running gateway meets too seldom: wrong clocks, and pruning. */
#include "server/storage/db.h"
#include "server/storage/deliveries.h"
#include "server/storage/label_history.h"
#include "tests/unit/support/test.h"

#include <stdio.h>
#include <unistd.h>

enum {
    TAG = 7
};

/* The picture of each generation shows that number as its price. */
static void add_picture(struct db *db, uint32_t generation, uint32_t staged)
{
    struct send send = {TAG, generation, .check = generation, .snapshot = (const uint8_t *)"",
                        .snapshot_size = 1};
    storage_add_send(db, &send, (uint32_t[HELD_GENERATIONS]){0, staged});
    storage_set_send_summary(db, TAG, generation,
                             &(struct label_summary){SUMMARY_PRICE, "tea", "EUR", .price = generation});
}

static void confirm(struct db *db, uint32_t generation, int64_t since, int64_t until)
{
    add_picture(db, generation, 0);
    storage_record_period(db, &(struct glass_period){TAG, generation, generation, since, until});
}

static void assert_label(struct db *db, int64_t at, int64_t price, int64_t since, int64_t until)
{
    struct confirmed_label label = storage_label_by(db, TAG, at);
    assert_int_equal(label.summary.price, price);
    assert_int_equal(label.period.since, since);
    assert_int_equal(label.period.until, until);
}

static int64_t rows(struct db *db)
{
    return db_number(db, "SELECT (SELECT count(*) FROM label_history) + (SELECT count(*) FROM link_history)");
}

static void clock_ran_ahead(struct db *db)
{
    confirm(db, 1, 1000, 5000);
    confirm(db, 2, 5010, 5020);
    confirm(db, 3, 1100, 1200);
    assert_label(db, 1050, 1, 1000, 1100);
    assert_label(db, 1150, 3, 1100, 1200);
    assert_int_equal(storage_label_after(db, TAG, 1250, 1300).period.since, 0);
    confirm(db, 3, 1100, 6000);
    assert_label(db, 5015, 3, 1100, 6000);
}

static void clock_was_unset(struct db *db)
{
    confirm(db, 1, 1000, 2000);
    confirm(db, 2, 10, 20);
    confirm(db, 2, 3000, 3100);
    assert_label(db, 2500, 1, 1000, 2000);
    assert_label(db, 3050, 2, 3000, 3100);
}

static void picture_gets_its_summary_later(struct db *db)
{
    storage_record_period(db, &(struct glass_period){TAG, 1, 1, 1000, 1100});
    assert_int_equal(storage_label_by(db, TAG, 1050).summary.kind, SUMMARY_UNKNOWN);
    confirm(db, 1, 1000, 1200);
    assert_label(db, 1050, 1, 1000, 1200);

    /* As after a restore, when the tag holds another picture under the same generation. */
    storage_record_period(db, &(struct glass_period){TAG, 1, 99, 1300, 1400});
    assert_int_equal(storage_label_by(db, TAG, 1350).summary.kind, SUMMARY_UNKNOWN);
}

/* As when prices change faster than they can be sent, while the tag is switching. */
static void unconfirmed_picture_keeps_its_summary(struct db *db)
{
    for (uint32_t generation = 1; generation <= 10; generation++)
        add_picture(db, generation, 0);
    assert_int_equal(db_number(db, "SELECT count(*) FROM sends WHERE length(holding) > 0"), 3);
    storage_record_period(db, &(struct glass_period){TAG, 1, 1, 1000, 2000});
    assert_label(db, 1500, 1, 1000, 2000);
}

static void staged_picture_outlasts_unsent_ones(struct db *db)
{
    add_picture(db, 1, 0);
    for (uint32_t generation = 2; generation < 100; generation++)
        add_picture(db, generation, 1);
    storage_record_period(db, &(struct glass_period){TAG, 1, 1, 1000, 1100});
    assert_label(db, 1050, 1, 1000, 1100);
}

static void pruning(struct db *db)
{
    storage_record_link(db, TAG, "tea", 900);
    confirm(db, 1, 1000, 1100);
    confirm(db, 2, 2000, 2100);
    storage_prune_label_history(db, 1500);
    assert_label(db, 1500, 1, 1000, 1100);
    storage_prune_label_history(db, 9000);
    assert_label(db, 9000, 2, 2000, 2100);
    assert_int_equal(rows(db), 2);

    db_run(db, "DELETE FROM tags");
    storage_record_tag_deleted(db, TAG, 9500);
    confirm(db, 2, 2000, 9400);
    storage_prune_label_history(db, 9300);
    assert_label(db, 9300, 2, 2000, 9400);
    storage_prune_label_history(db, 9600);
    assert_int_equal(rows(db), 0);
}

struct scenario {
    void (*run)(struct db *db);
};

static bool run_with_a_tag(struct db *db, void *scenario, struct error *error)
{
    (void)error;
    db_run(db, "INSERT INTO tags (id, panel, key, battery_mah, enrolled_at) VALUES (?, '', x'', 0, 0)",
           db_int(TAG));
    ((struct scenario *)scenario)->run(db);
    return true;
}

static void run_scenario(void **state)
{
    char folder[] = "/tmp/inkrail-test-XXXXXX";
    char *path = xasprintf("%s/test.db", mkdtemp(folder));
    struct events events = {0};
    struct error error;
    uv_loop_t loop;
    uv_loop_init(&loop);
    struct storage *storage = storage_open(&loop, path, &events, &error);
    if (!storage || !storage_write_now(storage, run_with_a_tag, *state, &error))
        fail_msg("%s", error.message);
    storage_close(storage);
    uv_run(&loop, UV_RUN_DEFAULT);
    assert_int_equal(uv_loop_close(&loop), 0);
    unlink(path);
    rmdir(folder);
    free(path);
}

#define SCENARIO(name)                                                                                       \
    {                                                                                                        \
#name, run_scenario, .initial_state = &(struct scenario)                                             \
        {                                                                                                    \
            name                                                                                             \
        }                                                                                                    \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCENARIO(clock_ran_ahead),
        SCENARIO(clock_was_unset),
        SCENARIO(picture_gets_its_summary_later),
        SCENARIO(unconfirmed_picture_keeps_its_summary),
        SCENARIO(staged_picture_outlasts_unsent_ones),
        SCENARIO(pruning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
