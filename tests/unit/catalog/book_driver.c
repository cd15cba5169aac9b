#include "tests/unit/catalog/book_driver.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "server/base/instant.h"
#include "server/catalog/label.h"
#include "server/catalog/product_json.h"
#include "server/catalog/prune.h"
#include "server/catalog/schedule.h"
#include "server/storage/products.h"

#define SKU "1"
#define DAY_0 INT64_C(1772409600000) /* 2026-03-02 */

static int64_t instant_on(int day)
{
    return day == 0 ? 0 : DAY_0 + day * DAY_MS;
}

/* An instant within a day is never expected, so it gives a number that is no day's. */
static int day_of(int64_t instant)
{
    return instant == 0 ? 0 : (instant - DAY_0) % DAY_MS != 0 ? -1 : (int)((instant - DAY_0) / DAY_MS);
}

_Static_assert(NONE == NO_AMOUNT, "amounts pass between the model and the catalog as they are");

void driver_begin(struct driver *driver, struct db *db, const struct low_rules *rules)
{
    *driver = (struct driver){db, .rules = *rules};
    catalog_settings_from_json(NULL, &driver->settings);
    driver->settings.card_prices_count = rules->card_prices_count;
    driver->settings.progressive_reductions = rules->is_progressive;
}

/* Requests. */

static struct product_change change_of(const struct request *request)
{
    static const unsigned members[] = {GIVEN_PRICE, GIVEN_SALE_PRICE | GIVEN_MARKDOWN, GIVEN_CARD_PRICE,
                                       GIVEN_MULTI_BUY};
    static const enum change_kind kinds[] = {[POST] = CHANGE_PRICE_ENTRY,
                                             [LIST] = CHANGE_FILE_ROW,
                                             [PUT] = CHANGE_PUT,
                                             [FOLLOW_CHAIN] = CHANGE_PATCH};
    const struct terms *terms = &request->terms;
    struct product_change change;
    product_change_init(&change, kinds[request->action], SKU);
    change.follow_chain = request->action == FOLLOW_CHAIN;
    if (change.follow_chain)
        return change;
    int64_t *amounts[] = {&change.price, &change.sale_price, &change.card_price, &change.multi_buy.price};
    *amounts[terms->kind] = terms->amount;
    change.multi_buy.quantity = change.multi_buy.price == NO_AMOUNT ? 0 : 2;
    change.is_markdown = terms->is_markdown;
    change.starts = instant_on(terms->starts);
    change.ends = instant_on(terms->ends);
    change.given = members[terms->kind] | (terms->starts ? GIVEN_STARTS : 0) |
                   (terms->ends || request->says_no_end ? GIVEN_ENDS : 0);
    if (request->action == PUT) {
        change.sale_price = request->offer;
        change.given |= GIVEN_OFFER | GIVEN_CARD_PRICE | GIVEN_CONDITION | GIVEN_MULTI_BUY;
    }
    return change;
}

static bool withdraw(struct catalog_write *write, const struct request *request, struct error *error)
{
    static const char *const kinds[] = {"price", "offer", "card-price", "multi-buy"};
    char id[SCHEDULED_ID_SIZE];
    snprintf(id, sizeof id, "%s%s-%" PRId64, request->by_chain ? "chain-" : "",
             request->terms.is_markdown ? "markdown" : kinds[request->terms.kind],
             instant_on(request->terms.starts));
    return catalog_withdraw_scheduled(write, SKU, id, error);
}

static struct shelf shelf_of(const struct history_prices *prices)
{
    return (struct shelf){
        {(int)prices->price, (int)prices->sale_price, (int)prices->card_price, (int)prices->multi_buy_price},
        prices->is_markdown};
}

struct row_search {
    const struct request *request;
    int64_t ids[MAX_STEPS];
    int count;
};

static void find_row(void *context, const struct history_entry *row)
{
    struct row_search *search = context;
    struct shelf shelf = shelf_of(&row->prices);
    if (day_of(row->at) == search->request->row_day && shelves_equal(&shelf, &search->request->row) &&
        search->count < MAX_STEPS)
        search->ids[search->count++] = row->id;
}

static bool mark(struct catalog_write *write, const struct request *request, struct error *error)
{
    struct row_search search = {.request = request};
    storage_whole_history(write->db, SKU, find_row, &search);
    for (int i = 0; i < search.count; i++)
        if (!catalog_mark_mistake(write, SKU, search.ids[i], request->action == MARK, error))
            return false;
    return search.count > 0;
}

bool driver_request(struct driver *driver, const struct request *request)
{
    bool is_message = request->by_chain && request->action <= PUT;
    struct catalog_write write = {
        .db = driver->db,
        .author = is_message ? "chain" : "ana",
        .source = is_message ? "chain" : "api",
        .scope = is_message ? SCOPE_CHAIN : SCOPE_STORE,
        .overrides_chain = request->overrides_chain,
        .stated_at = instant_on(request->day),
        .settings = driver->settings,
    };
    struct error error;
    catalog_write_begin(&write, "price", instant_on(driver->today));
    if (request->action == WITHDRAW)
        return withdraw(&write, request, &error);
    if (request->action == DELETE)
        return catalog_delete_product(&write, SKU, &error);
    if (request->action >= MARK)
        return mark(&write, request, &error);
    struct product_change change = change_of(request);
    struct write_outcome outcome;
    return catalog_write_change(&write, &change, &outcome, &error);
}

bool driver_has_product(const struct driver *driver)
{
    return storage_has_product(driver->db, SKU);
}

/* What the gateway does by itself. */

static struct catalog_write tick_on(struct driver *driver, int day)
{
    struct catalog_write write = {driver->db, "clock", "clock", .settings = driver->settings};
    catalog_write_begin(&write, NULL, instant_on(day));
    return write;
}

void driver_tick(struct driver *driver)
{
    tick_on(driver, driver->today);
}

void driver_drop_cache(struct driver *driver)
{
    struct product product;
    if (storage_product(driver->db, SKU, &product))
        storage_set_book_cache(driver->db, product.id, "", 0);
}

void driver_prune(struct driver *driver, int cutoff_day)
{
    catalog_prune(driver->db, instant_on(cutoff_day));
}

void driver_jump_ahead_and_back(struct driver *driver, int days)
{
    struct catalog_write write = tick_on(driver, driver->today + days);
    catalog_rewind(&write, instant_on(driver->today));
    driver->jump_day = driver->today;
}

/* Comparing. */

static void expect(struct driver *driver, int day, const char *what, int64_t in_model, int64_t in_book)
{
    if (in_model != in_book && driver->difference.size == 0)
        buffer_printf(&driver->difference,
                      "%s of day %d, read on day %d: the model has %" PRId64 ", the book %" PRId64, what, day,
                      driver->today, in_model, in_book);
}

static void compare_label(struct driver *driver, const struct model *model, int index, int day,
                          const struct catalog_label *label)
{
    const struct label_content *content = &label->content;
    const struct step *step = &model->steps[index];
    const int *amounts = step->shelf.amounts;
    int price = shelf_price(&step->shelf);
    expect(driver, day, "the next change", model_next_change(model, index), day_of(label->next_change_ms));
    expect(driver, day, "the label's price", price, content->kind == LABEL_PRODUCT ? content->price : NONE);
    if (price == NONE)
        return;
    int low = amounts[OFFER] != NONE ? model_low(model, index, &driver->rules) : NONE;
    expect(driver, day, "the struck-out price", low > price ? low : 0, content->prior_price);
    expect(driver, day, "the label's on_offer", low > price, content->on_offer);
    expect(driver, day, "the offer's end", low > price ? step->ends[OFFER] : 0,
           day_of(content->offer_ends_ms));
    expect(driver, day, "the label's is_markdown", step->shelf.is_markdown, content->is_markdown);
    expect(driver, day, "the label's card price", amounts[CARD] < price ? amounts[CARD] : NONE,
           content->has_card_price ? content->card_price : NONE);
    expect(driver, day, "the label's multi-buy", amounts[TWO_FOR] < 2 * price ? amounts[TWO_FOR] : NONE,
           content->multi_buy.quantity ? content->multi_buy.price : NONE);
}

/* `offset` is the time into the day. */
static void load_and_compare_label(struct driver *driver, const struct model *model, int day, int64_t offset)
{
    struct catalog_label label;
    if (catalog_label_load(driver->db, &driver->settings, SKU, instant_on(day) + offset, &label))
        compare_label(driver, model, model_step_on(model, day), day, &label);
    catalog_label_free(&label);
}

static int cents_in(const json_t *object, const char *name)
{
    const char *text = json_string_value(json_object_get(object, name));
    return text ? (int)(strtod(text, NULL) * 100 + 0.5) : NONE;
}

static void compare_json(struct driver *driver, const struct model *model, int index, const json_t *json)
{
    const struct step *step = &model->steps[index];
    const int *amounts = step->shelf.amounts;
    int day = driver->today;
    expect(driver, day, "price", amounts[REGULAR], cents_in(json, "price"));
    expect(driver, day, "current_price", shelf_price(&step->shelf), cents_in(json, "current_price"));
    expect(driver, day, "card_price", amounts[CARD], cents_in(json, "card_price"));
    expect(driver, day, "multi_buy", amounts[TWO_FOR], cents_in(json_object_get(json, "multi_buy"), "price"));
    expect(driver, day, "prior_price", model_low(model, index, &driver->rules),
           cents_in(json, "prior_price"));
    expect(driver, day, "price_source", step->is_chains,
           strcmp(json_string_value(json_object_get(json, "price_source")), "chain") == 0);
    expect(driver, day, "the count of scheduled", step->scheduled,
           (int64_t)json_array_size(json_object_get(json, "scheduled")));
    expect(driver, day, "the count of interrupted", step->interrupted,
           (int64_t)json_array_size(json_object_get(json, "interrupted")));
}

void driver_compare_product(struct driver *driver, const struct model *model)
{
    int index = model_step_on(model, driver->today);
    bool exists = model->steps[index].exists;
    json_t *json = catalog_product_json(driver->db, &driver->settings, SKU, instant_on(driver->today));
    expect(driver, driver->today, "whether there is a product", exists, json != NULL);
    if (exists && json) {
        compare_json(driver, model, index, json);
        load_and_compare_label(driver, model, driver->today, 0);
        for (int later = index + 1; later < model->step_count; later++) {
            load_and_compare_label(driver, model, model->steps[later].day - 1, DAY_MS - 1);
            load_and_compare_label(driver, model, model->steps[later].day, 0);
        }
    }
    json_decref(json);
}

struct printed_history {
    int cutoff_day;
    int jump_day;
    struct buffer text;
};

/* `replaced` is 0 for a row that is in force. The history keeps what the shelf had while the clock was ahead,
 * so the row that was in force before is replaced by a new one. */
static void print_row(struct printed_history *history, int day, int replaced, const struct shelf *shelf,
                      bool is_mistake)
{
    if (replaced != 0 && (replaced < history->cutoff_day || replaced <= history->jump_day))
        return;
    bool spans_jump = day <= history->jump_day;
    buffer_printf(&history->text, "  days %d to %d:", spans_jump ? history->jump_day : day, replaced);
    shelf_print(shelf, &history->text);
    buffer_add_text(&history->text, is_mistake && !spans_jump ? ", a mistake\n" : "\n");
}

static void print_stored_row(void *history, const struct history_entry *row)
{
    struct shelf shelf = shelf_of(&row->prices);
    print_row(history, day_of(row->at), row->replaced == INT64_MAX ? 0 : day_of(row->replaced), &shelf,
              row->mistake_by);
}

void driver_compare_history(struct driver *driver, const struct model *model, int cutoff_day)
{
    struct printed_history expected = {cutoff_day, .jump_day = driver->jump_day};
    struct printed_history stored = expected;
    buffer_add_text(&expected.text, "\n");
    buffer_add_text(&stored.text, "\n");
    const struct step *end = model->steps + model_step_on(model, driver->today) + 1;
    for (const struct step *step = model->steps; step < end; step++) {
        const struct step *next = step + 1;
        while (next < end && next->exists && !next->is_row)
            next++;
        if (step->is_row)
            print_row(&expected, step->day, next == end ? 0 : next->day, &step->shelf, step->is_mistake);
    }
    storage_whole_history(driver->db, SKU, print_stored_row, &stored);
    if (strcmp(expected.text.data, stored.text.data) != 0 && driver->difference.size == 0)
        buffer_printf(&driver->difference, "the history on day %d is, in the model:%sand in the book:%s",
                      driver->today, expected.text.data, stored.text.data);
    buffer_free(&expected.text);
    buffer_free(&stored.text);
}

static void print_author(void *out, const struct history_entry *row)
{
    buffer_printf(out, "  day %d: by %s, through %s\n", day_of(row->at), row->author, row->source);
}

void driver_print_authors(const struct driver *driver, struct buffer *out)
{
    storage_whole_history(driver->db, SKU, print_author, out);
}
