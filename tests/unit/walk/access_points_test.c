/* The gateway's list of access points, in virtual time. */
#include "server/storage/access_points.h"
#include "tests/unit/walk/shop.h"

enum {
    NETWORK_ID = 77
};

static bool reads_fail;

/* The linker sends the gateway's calls of storage_read_now() here: see CMakeLists.txt. */
bool __real_storage_read_now(struct storage *storage, storage_job job, void *context, struct error *error);
bool __wrap_storage_read_now(struct storage *storage, storage_job job, void *context, struct error *error);
bool __wrap_storage_read_now(struct storage *storage, storage_job job, void *context, struct error *error)
{
    return reads_fail ? FAIL(error, ERROR_INTERNAL, "the disk failed")
                      : __real_storage_read_now(storage, job, context, error);
}

static bool add_access_point(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    storage_set_access_point(
        db, &(struct access_point_record){.id = NETWORK_ID, .name = "Dairy", .channel = 2, .has_key = true});
    storage_set_access_point_seen(db, NETWORK_ID, 1);
    return true;
}

static bool delete_access_point(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    return storage_delete_access_point(db, NETWORK_ID);
}

static bool is_known(void)
{
    return delivery_view_access_point(shop.delivery, NETWORK_ID).last_seen != 0;
}

static void a_deleted_access_point_is_forgotten_even_if_the_first_reload_fails(void **state)
{
    (void)state;
    shop_open(1, false);
    shop_await_calm(20 * MINUTE_MS);
    shop_write(add_access_point, NULL);
    delivery_reload_access_points(shop.delivery);
    shop_write(delete_access_point, NULL);
    reads_fail = true;
    delivery_reload_access_points(shop.delivery);
    reads_fail = false;
    assert_true(is_known());
    shop_wait(5 * SECOND_MS);
    assert_false(is_known());
    shop_close();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_deleted_access_point_is_forgotten_even_if_the_first_reload_fails),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
