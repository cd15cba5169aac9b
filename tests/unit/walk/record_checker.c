#include "tests/unit/walk/record_checker.h"

#include "server/base/clock.h"
#include "server/base/device_id.h"
#include "server/base/map.h"
#include "server/catalog/history_at.h"
#include "tests/unit/walk/checker.h"
#include "tests/unit/walk/virtual_system.h"

#include <string.h>

enum happening_kind {
    GLASS_CHANGED,
    TAG_LINKED,
    TAG_SHOWN,
    GLASS_SPOILED,
};

struct happening {
    enum happening_kind kind;
    int tag;
    int64_t at;
    struct label_facts facts;
};

static struct record_checker {
    struct map labels; /* Of struct label_facts, by the hash of their pixels. */
    struct happening *happenings;
    size_t count;
    size_t capacity;
    struct reported_cut {
        int64_t at;
        unsigned gateway_run;
    } cuts[SHOP_TAGS];
    struct record_counts counts;
} record;

static void add(struct happening happening)
{
    record.happenings = xgrow(record.happenings, &record.capacity, record.count + 1, sizeof happening);
    record.happenings[record.count++] = happening;
}

void record_checker_label_drawn(const uint8_t hash[PICTURE_HASH_BYTES], struct label_facts facts)
{
    if (!map_get(&record.labels, hash, PICTURE_HASH_BYTES))
        map_put(&record.labels, hash, PICTURE_HASH_BYTES, xmemdup(&facts, sizeof facts));
}

void record_checker_glass_changed(int tag, const uint8_t hash[PICTURE_HASH_BYTES], int64_t at)
{
    const struct label_facts *facts = map_get(&record.labels, hash, PICTURE_HASH_BYTES);
    if (!facts)
        fail_msg("promise broken: tag %d has a picture that was never wanted", tag);
    else
        add((struct happening){GLASS_CHANGED, tag, at, *facts});
}

void record_checker_tag_linked(int tag, int product)
{
    add((struct happening){TAG_LINKED, tag, clock_now(), {product, 0}});
}

void record_checker_cut_reported(int tag)
{
    record.cuts[tag] = (struct reported_cut){clock_now(), shop.gateway_run};
}

/* A crash loses what was not yet saved, so a cut counts only once the same run has saved a later status. */
void record_checker_tag_shown(int tag)
{
    if (record.cuts[tag].at && record.cuts[tag].gateway_run == shop.gateway_run)
        add((struct happening){.kind = GLASS_SPOILED, tag, record.cuts[tag].at});
    record.cuts[tag].at = 0;
    /* What a tag confirms while the disk is full is lost if the gateway stops before there is room. */
    if (!virtual_system.writes_fail)
        add((struct happening){.kind = TAG_SHOWN, tag, clock_now()});
}

static struct label_facts latest(enum happening_kind kind, int tag, int64_t at)
{
    for (size_t i = record.count; i-- > 0;) {
        const struct happening *happening = &record.happenings[i];
        if (happening->kind == kind && happening->tag == tag && happening->at <= at)
            return happening->facts;
    }
    return (struct label_facts){NO_PRODUCT, -1};
}

static bool tells_of(const json_t *confirmed, struct label_facts facts)
{
    const char *sku = json_string_value(json_object_get(confirmed, "sku"));
    const char *price = json_string_value(json_object_get(confirmed, "price"));
    if (facts.product == NO_PRODUCT)
        return json_is_object(confirmed) && !sku && !price && facts.price == 0;
    return sku && price && strcmp(sku, shop_sku(facts.product)) == 0 && shop_cents(price) == facts.price;
}

/* The record's times are those at which statuses arrived, and a stalled cable makes them late. */
static void check_was_on_glass(int tag, const json_t *confirmed, int64_t at)
{
    char text[INSTANT_TEXT_SIZE];
    for (int64_t then = at; then >= at - LATE_STATUS_MS; then -= SECOND_MS / 4)
        if (tells_of(confirmed, latest(GLASS_CHANGED, tag, then)))
            return;
    fail_msg("promise broken: the record has %s for tag %d at %s, but its glass had another label",
             json_dumps(confirmed, 0), tag, instant_format(text, at));
}

static void check_period(int tag, const json_t *confirmed)
{
    static const char *const ends[] = {"since", "until"};
    for (size_t i = 0; json_is_object(confirmed) && i < COUNT_OF(ends); i++) {
        int64_t at = 0;
        assert_true(instant_parse(json_string_value(json_object_get(confirmed, ends[i])), &at));
        check_was_on_glass(tag, confirmed, at);
    }
}

static bool is_confirmed(const json_t *label)
{
    return label && strcmp(json_string_value(json_object_get(label, "state")), "confirmed") == 0;
}

/* A new reference to the tag's item in the product's record; NULL if it has none. */
static json_t *look_up(struct db *db, int product, int tag, int64_t at)
{
    struct catalog_settings settings;
    catalog_settings_load(db, &settings);
    json_t *answer = catalog_history_at_json(db, &settings, shop_sku(product), at, clock_now());
    json_t *id = device_id_json(shop_tag(tag)->device.id), *label, *found = NULL;
    size_t index;
    json_array_foreach (json_object_get(answer, "labels"), index, label)
        if (json_equal(json_object_get(label, "tag"), id))
            found = json_incref(label);
    json_decref(id);
    json_decref(answer);
    return found;
}

static void check_instant(struct db *db, int tag, int64_t at)
{
    for (int product = 0; product < SHOP_PRODUCTS; product++) {
        json_t *label = look_up(db, product, tag, at);
        if (json_is_true(json_object_get(label, "linked")) !=
            (latest(TAG_LINKED, tag, at).product == product))
            fail_msg("promise broken: the record has tag %d linked otherwise than it was", tag);
        if (is_confirmed(label))
            check_was_on_glass(tag, json_object_get(label, "last_confirmed"), at);
        check_period(tag, json_object_get(label, "last_confirmed"));
        check_period(tag, json_object_get(label, "next_confirmed"));
        record.counts.confirmed += is_confirmed(label);
        record.counts.in_doubt += label && !is_confirmed(label);
        json_decref(label);
    }
}

static void check_shown(struct db *db, int tag, int64_t at)
{
    char text[INSTANT_TEXT_SIZE];
    struct label_facts facts = latest(GLASS_CHANGED, tag, at);
    json_t *label = look_up(db, facts.product, tag, at);
    if (!tells_of(json_object_get(label, "last_confirmed"), facts))
        fail_msg("promise broken: tag %d was shown at %s, but the record has %s", tag,
                 instant_format(text, at), json_dumps(label, 0));
    json_decref(label);
}

static void check_spoiled(struct db *db, int tag, int64_t at)
{
    record.counts.spoiled++;
    for (int product = 0; product < SHOP_PRODUCTS; product++) {
        json_t *label = look_up(db, product, tag, at);
        if (is_confirmed(label))
            fail_msg("promise broken: the glass of tag %d was spoiled, but the record confirms it", tag);
        json_decref(label);
    }
}

static bool check_record(struct db *db, void *context, struct error *error)
{
    (void)context, (void)error;
    for (const struct happening *it = record.happenings; it < record.happenings + record.count; it++) {
        if (it->kind == TAG_SHOWN) {
            check_shown(db, it->tag, it->at);
        } else if (it->kind == GLASS_SPOILED) {
            check_spoiled(db, it->tag, it->at);
        } else {
            const int64_t instants[] = {it->at - 1, it->at, it->at + LATE_STATUS_MS + 1};
            for (size_t i = 0; i < COUNT_OF(instants) && instants[i] <= clock_now(); i++)
                check_instant(db, it->tag, instants[i]);
        }
    }
    return true;
}

struct record_counts record_checker_check(void)
{
    shop_read(check_record, NULL);
    return record.counts;
}

void record_checker_stop(void)
{
    map_free(&record.labels, free);
    free(record.happenings);
    record = (struct record_checker){0};
}
