#include "tests/unit/walk/shop.h"

#include "server/base/clock.h"
#include "server/base/device_id.h"
#include "server/base/hex.h"
#include "server/base/log.h"
#include "server/catalog/clock.h"
#include "server/catalog/write.h"
#include "server/storage/backup.h"
#include "server/storage/tags.h"
#include "server/storage/updates.h"
#include "server/tags/enrolment.h"
#include "tests/unit/walk/checker.h"
#include "tests/unit/walk/ledger.h"
#include "tests/unit/walk/list_checker.h"
#include "tests/unit/walk/virtual_system.h"

#include <ftw.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define AUTHOR "walk"

static const char *const skus[SHOP_PRODUCTS] = {"tea", "rice", "soap", "jam"};

struct shop shop;

void shop_trace(const char *format, ...)
{
    char now[INSTANT_TEXT_SIZE];
    if (!shop.is_traced)
        return;
    va_list arguments;
    va_start(arguments, format);
    instant_format(now, clock_now());
    fprintf(stderr, "time=%s ", now);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

void shop_wait(int64_t milliseconds)
{
    sim_store_run(shop.store, (uint64_t)milliseconds * SIM_MILLISECOND);
}

const char *shop_sku(int product)
{
    return product == NO_PRODUCT ? NULL : skus[product];
}

int64_t shop_cents(const char *amount)
{
    char *point;
    int64_t whole = strtoll(amount, &point, 10);
    return whole * 100 + strtoll(point + 1, NULL, 10);
}

struct sim_node *shop_tag(int tag)
{
    return shop.store->tags.items[tag];
}

struct tag_view shop_view(int tag)
{
    struct tag_view view = {0};
    assert_true(delivery_view_tag(shop.delivery, shop_tag(tag)->device.id, &view));
    return view;
}

const struct attention_item *shop_item(int tag)
{
    const struct attention_items *list = attention_list(shop.attention);
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].group != GROUP_GATEWAY && list->items[i].tag == shop_tag(tag)->device.id)
            return &list->items[i];
    return NULL;
}

bool shop_lists(enum attention_kind kind)
{
    const struct attention_items *list = attention_list(shop.attention);
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].kind == kind)
            return true;
    return false;
}

static bool read_catalog_time(struct db *db, void *time, struct error *error)
{
    (void)error;
    *(int64_t *)time = catalog_clock_now(db, clock_now());
    return true;
}

int64_t shop_catalog_time(void)
{
    int64_t time = 0;
    shop_read(read_catalog_time, &time);
    return time;
}

static void check_if_running(void)
{
    if (shop.price_timer && shop.has_list)
        list_checker_check();
    else if (shop.price_timer)
        checker_check();
}

static void start_list(void)
{
    struct error error;
    struct attention_services services = {&shop.loop,
                                          shop.storage,
                                          &shop.events,
                                          shop.delivery,
                                          shop.folder,
                                          .price_timer = shop.price_timer,
                                          .rollouts = shop.rollouts};
    if (!(shop.attention = attention_start(&services, &error)))
        fail_msg("the work list does not start: %s", error.message);
}

static void start_services(void)
{
    /* The maintenance window falls into the hours in which the tests are busy. */
    static const struct maintenance_settings maintenance = {
        .days = 1, .hour = 9, .minute = 5, .time_zone = "UTC"};
    static const struct delivery_options options = {
        .link_listen = "127.0.0.1:0", .cycle_log2 = AIR_DEFAULT_CYCLE_LOG2, .status_period_s = 240};
    struct error error = {0};
    char *path = xasprintf("%s/inkrail.db", shop.folder);
    shop_trace("the gateway starts");
    shop.gateway_run++;
    uv_loop_init(&shop.loop);
    if (!(shop.storage = storage_open(&shop.loop, path, &shop.events, &error)) ||
        !(shop.price_timer = price_timer_start(&shop.loop, shop.storage, &shop.events, &error)) ||
        !(shop.delivery = delivery_start(&shop.loop, shop.storage, &shop.events, &options, &error)))
        fail_msg("the gateway does not start: %s", error.message);
    free(path);
    shop.rollouts = rollouts_start(&shop.loop, shop.storage, shop.delivery);
    delivery_set_maintenance(shop.delivery, &maintenance);
    for (int i = 0; i < SHOP_CABLES; i++)
        delivery_add_serial_port(shop.delivery, shop.cables[i].name);
    if (shop.has_list)
        start_list();
    checker_follow_time();
    virtual_system.loop = &shop.loop;
}

void shop_start_gateway(void)
{
    start_services();
    virtual_system_turn();
}

void shop_stop_gateway(bool crashes)
{
    struct price_timer *price_timer = shop.price_timer;
    bool writes_failed = virtual_system.writes_fail;
    shop_trace(crashes ? "the gateway crashes" : "the gateway stops");
    virtual_system.writes_fail |= crashes;
    shop.price_timer = NULL;
    if (shop.attention)
        attention_stop(shop.attention);
    rollouts_stop(shop.rollouts);
    delivery_stop(shop.delivery);
    price_timer_stop(price_timer);
    virtual_system_drain();
    virtual_system.writes_fail = writes_failed;

    if (shop.attention)
        attention_destroy(shop.attention);
    rollouts_destroy(shop.rollouts);
    delivery_destroy(shop.delivery);
    price_timer_destroy(price_timer);
    storage_close(shop.storage);
    uv_run(&shop.loop, UV_RUN_DEFAULT);
    assert_int_equal(uv_loop_close(&shop.loop), 0);
    shop.attention = NULL;
    shop.rollouts = NULL;
    shop.delivery = NULL;
    shop.storage = NULL;
}

static void copy_database(bool (*copy)(const char *database, const char *file, struct error *error))
{
    struct error error;
    char *database = xasprintf("%s/inkrail.db", shop.folder), *file = xasprintf("%s/backup.db", shop.folder);
    if (!copy(database, file, &error))
        fail_msg("cannot copy the database: %s", error.message);
    free(database);
    free(file);
}

void shop_back_up(void)
{
    shop_trace("a backup is made");
    copy_database(storage_backup);
    ledger_back_up();
    list_checker_backed_up();
}

void shop_restore(void)
{
    shop_trace("the backup is restored");
    copy_database(storage_restore);
    ledger_restore();
    start_services();
    list_checker_restored();
    virtual_system_turn();
}

void shop_read(storage_job job, void *context)
{
    struct error error;
    if (!storage_read_now(shop.storage, job, context, &error))
        fail_msg("a read failed: %s", error.message);
}

void shop_write(storage_job job, void *context)
{
    struct error error;
    /* So that no two writes share an instant, which is how the checker tells their order. */
    shop_wait(1);
    checker_follow_time();
    if (!virtual_system_write(shop.storage, job, context, &error))
        fail_msg("a write failed: %s", error.message);
}

struct request {
    const char *sku;
    uint64_t tag_id;
    json_t *json;
    const char *scheduled_id;
    bool is_release;
    bool at_once;
    int64_t update;
};

static bool write_product(struct db *db, void *context, struct error *error)
{
    struct request *request = context;
    struct catalog_write write = {.db = db, .author = AUTHOR, .source = "api"};
    struct write_outcome outcome;
    catalog_write_begin(&write, "price", clock_now());
    request->update = write.update;
    if (request->scheduled_id)
        return catalog_withdraw_scheduled(&write, request->sku, request->scheduled_id, error);
    if (!request->json)
        return catalog_delete_product(&write, request->sku, error);
    if (json_is_array(request->json))
        return catalog_write_prices(&write, request->json, error);
    return catalog_write_product(&write, CHANGE_PUT, request->sku, request->json, &outcome, error);
}

static int64_t change_product(int product, struct request request, int64_t starts)
{
    request.sku = skus[product];
    shop_write(write_product, &request);
    json_decref(request.json);
    price_timer_products_changed(shop.price_timer);
    ledger_add_update(request.update);
    if (!starts && !request.scheduled_id)
        ledger_price_stated(product);
    if (!shop.has_list)
        checker_product_written(product, request.update, starts ? starts : clock_now());
    return request.update;
}

void shop_add_product(int product)
{
    json_t *json = json_pack("{ss ss}", "name", skus[product], "price", "2.00");
    int64_t update = change_product(product, (struct request){.json = json}, 0);
    shop_trace("update %" PRId64 ": add %s", update, skus[product]);
    ledger.has_product[product] = true;
}

void shop_delete_product(int product)
{
    int64_t update = change_product(product, (struct request){0}, 0);
    shop_trace("update %" PRId64 ": delete %s", update, skus[product]);
    ledger.has_product[product] = false;
    virtual_system_turn();
}

struct shop_price shop_set_price(int product, const char *member, const char *amount, int64_t starts,
                                 int64_t ends)
{
    json_t *entry = json_pack("{ss ss}", "sku", skus[product], member, amount);
    if (starts)
        json_object_set_new(entry, "starts_at", instant_json(starts));
    if (ends)
        json_object_set_new(entry, "ends_at", instant_json(ends));
    char *text = json_dumps(entry, 0);
    int64_t update = change_product(product, (struct request){.json = json_pack("[o]", entry)}, starts);
    shop_trace("update %" PRId64 ": %s", update, text);
    free(text);
    struct shop_price price = {product, strcmp(member, "sale_price") == 0, amount, starts, update};
    if (starts && !shop.has_list)
        checker_price_scheduled(&price);
    virtual_system_turn();
    return price;
}

void shop_withdraw_price(const struct shop_price *price)
{
    char *id = xasprintf("%s-%" PRId64, price->is_offer ? "offer" : "price", price->starts);
    int64_t withdrawal = change_product(price->product, (struct request){.scheduled_id = id}, 0);
    shop_trace("update %" PRId64 ": withdraw update %" PRId64, withdrawal, price->update);
    if (!shop.has_list)
        checker_price_withdrawn(price);
    free(id);
    virtual_system_turn();
}

static bool write_tag(struct db *db, void *context, struct error *error)
{
    struct request *request = context;
    struct enrolment enrolment = {storage_update_open(db, "tags", AUTHOR, clock_now()), .now = clock_now()};
    request->update = enrolment.update;
    if (request->json)
        return enrolment_add(db, &enrolment, request->json, error);
    if (request->is_release)
        storage_tag_release(db, enrolment.update, request->tag_id);
    else
        storage_tag_redraw(db, enrolment.update, request->tag_id, false);
    return true;
}

void shop_link(int tag, int product)
{
    const struct sim_node *node = shop_tag(tag);
    const char *sku = shop_sku(product);
    char key[2 * sizeof node->identity.key + 1];
    hex_encode(key, node->identity.key, sizeof node->identity.key);
    struct request request = {.json = json_pack("{so ss ss ss? sb}", "id", device_id_json(node->device.id),
                                                "panel", node->panel->id, "key", key, "sku", sku,
                                                "partial_refresh", tag == 0)};
    shop_write(write_tag, &request);
    json_decref(request.json);
    shop_trace("update %" PRId64 ": link tag %d to %s", request.update, tag, sku ? sku : "nothing");
    ledger_add_update(request.update);
    ledger_tag_linked(tag, product);
    if (!shop.has_list)
        checker_tag_linked(tag, product, request.update);
    virtual_system_turn();
}

void shop_redraw(int tag)
{
    struct request request = {.tag_id = shop_tag(tag)->device.id};
    shop_write(write_tag, &request);
    shop_trace("update %" PRId64 ": redraw tag %d", request.update, tag);
    ledger_add_update(request.update);
    if (!shop.has_list)
        checker_tag_redrawn(tag, request.update);
    virtual_system_turn();
}

void shop_release(int tag)
{
    struct request request = {.tag_id = shop_tag(tag)->device.id, .is_release = true};
    shop_write(write_tag, &request);
    shop_trace("update %" PRId64 ": release tag %d", request.update, tag);
    ledger_add_update(request.update);
    ledger.tags[tag].statements++;
    virtual_system_turn();
}

/* A deleted tag may go at any moment, so only an enrolled one has to be there. */
static bool delete_tag(struct db *db, void *context, struct error *error)
{
    const struct request *request = context;
    struct tag_record record;
    bool is_enrolled = storage_tag(db, request->tag_id, &record);
    return storage_tag_delete(db, request->tag_id, request->at_once, clock_now()) || !is_enrolled ||
           FAIL(error, ERROR_NOT_FOUND, "no such tag");
}

void shop_delete_tag(int tag, bool at_once)
{
    struct request request = {.tag_id = shop_tag(tag)->device.id, .at_once = at_once};
    shop_write(delete_tag, &request);
    delivery_forget_tag(shop.delivery, request.tag_id);
    shop_trace("delete tag %d%s", tag, at_once ? " for good" : "");
    ledger_tag_deleted(tag, at_once);
    if (!shop.has_list)
        checker_tag_deleted(tag);
    virtual_system_turn();
}

void shop_await_calm(int64_t limit_ms)
{
    const char *left;
    for (int64_t deadline = clock_now() + limit_ms; (left = checker_work_left()); shop_wait(SECOND_MS))
        if (clock_now() > deadline)
            fail_msg("delivery is stuck: %s", left);
}

static void build_store(uint64_t seed, struct shop_hardware hardware)
{
    /* Small glass renders quickly. The three-ink one takes 15 s to refresh, in which much can happen. */
    const struct panel *quick = panel_by_id("hink-e0154a139"), *slow = panel_by_id("bwr-2in13");
    shop.store = sim_store_new((struct sim_store_options){.seed = seed});
    for (int i = 0; i < SHOP_ACCESS_POINTS; i++) {
        struct sim_node *node = hardware.add_access_point ? hardware.add_access_point(shop.store, i) : NULL;
        cable_attach(&shop.cables[i], node ? node : sim_store_add_access_point(shop.store, NULL));
    }
    for (int tag = 0; tag < SHOP_TAGS; tag++) {
        const struct sim_node_spec spec = {
            .panel = tag % 3 == 1 ? slow : quick, .rc_clock = tag % 2 == 1, .wired = tag == SHOP_RADIO_TAGS};
        if (!hardware.add_tag || !hardware.add_tag(shop.store, tag))
            sim_store_add_tag(shop.store, &spec);
    }
    cable_attach(&shop.cables[SHOP_ACCESS_POINTS], shop_tag(SHOP_RADIO_TAGS));
    sim_nodes_switch(&shop.store->access_points, true);
    sim_nodes_switch(&shop.store->tags, true);
}

static void open_shop(uint64_t seed, bool is_traced, struct shop_hardware hardware, bool has_list)
{
    const char *temporary = getenv("TMPDIR");
    shop = (struct shop){.folder = xasprintf("%s/inkrail-walk-XXXXXX", temporary ? temporary : "/tmp"),
                         .is_traced = is_traced,
                         .has_list = has_list};
    assert_non_null(mkdtemp(shop.folder));
    log_set_level(is_traced ? "debug" : "error");
    build_store(seed, hardware);
    virtual_system =
        (struct virtual_system){.clock = &shop.store->clock, .random = seed, .after_turn = check_if_running};
    assert_true(instant_parse("2031-03-03T09:00:00Z", &virtual_system.start_time));
    ledger_start();
    if (has_list)
        list_checker_start();
    else
        checker_start();
    shop_start_gateway();
    for (int product = 0; product < SHOP_PRODUCTS; product++)
        shop_add_product(product);
    for (int tag = 0; tag < SHOP_TAGS; tag++)
        shop_link(tag, tag % SHOP_PRODUCTS);
}

void shop_open(uint64_t seed, bool is_traced)
{
    open_shop(seed, is_traced, (struct shop_hardware){0}, false);
}

void shop_open_with(uint64_t seed, bool is_traced, struct shop_hardware hardware)
{
    open_shop(seed, is_traced, hardware, false);
}

void shop_open_with_list(uint64_t seed, bool is_traced)
{
    open_shop(seed, is_traced, (struct shop_hardware){0}, true);
}

static int remove_file(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

void shop_close(void)
{
    shop_stop_gateway(false);
    if (shop.has_list)
        list_checker_stop();
    else
        checker_stop();
    ledger_stop();
    for (int tag = 0; tag < SHOP_TAGS; tag++)
        assert_int_equal(shop_tag(tag)->device.violations.total, 0);
    for (int i = 0; i < SHOP_CABLES; i++)
        cable_release(&shop.cables[i]);
    virtual_system.clock = NULL;
    sim_store_free(shop.store);
    assert_int_equal(nftw(shop.folder, remove_file, 4, FTW_DEPTH), 0);
    free(shop.folder);
}
