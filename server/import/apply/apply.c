#include "server/import/apply/apply.h"

#include <string.h>

#include "server/base/map.h"
#include "server/catalog/gtin.h"
#include "server/catalog/product_json.h"
#include "server/import/apply/record_write.h"
#include "server/storage/import_mappings.h"
#include "server/storage/products.h"

enum {
    LISTED_CHANGES = 200,  /* In a dry run's answer. */
    SUSPICIOUS_FACTOR = 5, /* Low enough to catch a decimal mark in the wrong place. */
};

struct apply_state {
    struct price_list *list;
    struct catalog_write *write;
    size_t counts[WRITE_UNCHANGED + 1];
    size_t price_changes;
    size_t flagged;
    json_t *changes[2];     /* By whether they are flagged. */
    struct map barcodes;    /* Stored SKUs by barcode, for a file that has only barcodes. */
    struct map padded_skus; /* Stored SKUs with leading zeros, by what is left without those. */
};

bool import_prepare(struct import *import, struct db *db, struct error *error)
{
    catalog_settings_load(db, &import->options.settings);
    import->options.remembered = import->remembered = storage_import_mappings(db);
    return import_options_read(import->query, &import->options, error);
}

static void index_padded_sku(void *context, const char *sku)
{
    const char *bare = sku + strspn(sku, "0");
    if (*bare && strspn(bare, "0123456789") == strlen(bare))
        free(map_put_text(context, bare, xstrdup(sku)));
}

/* The stored SKU that this one is without its leading zeros, or NULL. Spreadsheets drop those zeros.
 * Importing such a row would create a second product, and leave the old price on the shelf. */
static const char *sku_before_losing_zeros(struct apply_state *state, const struct product_change *change)
{
    const char *padded = map_get_text(&state->padded_skus, change->sku);
    struct product product;
    if (!padded || storage_has_product(state->write->db, change->sku) ||
        !storage_product(state->write->db, padded, &product))
        return NULL;
    bool is_same_product =
        !(change->given & GIVEN_NAME) || strcmp(product.details.name, change->details.name) == 0;
    return is_same_product ? padded : NULL;
}

static void skip(struct apply_state *state, const struct price_record *record, enum field field,
                 const char *message)
{
    struct price_list *list = state->list;
    problems_add(&list->problems, SEVERITY_ERROR, record->row, price_list_header(list, field), "%s", message);
    list->skipped += record->row_count;
}

/* A fault that no column is to blame for is reported under the SKU. */
static enum field field_at_fault(const struct error *error)
{
    for (enum field field = 0; field < FIELD_COUNT; field++)
        if (strcmp(error->field, field_names[field]) == 0)
            return field;
    return FIELD_SKU;
}

static bool may_apply(struct apply_state *state, const struct price_record *record)
{
    const struct product_change *change = &record->change;
    const char *padded = change->is_round_trip ? NULL : sku_before_losing_zeros(state, change);
    if (padded) {
        char *message = xasprintf(
            "\"%s\" looks like the product \"%s\" without its leading zeros, which a spreadsheet drops",
            change->sku, padded);
        skip(state, record, FIELD_SKU, message);
        free(message);
        return false;
    }
    bool lacks_price = change->price == NO_AMOUNT && change->sale_price == NO_AMOUNT;
    if ((!record->lacks_name && !lacks_price) || storage_has_product(state->write->db, change->sku))
        return true;
    skip(state, record, lacks_price ? FIELD_SKU : FIELD_NAME,
         lacks_price ? "there is no such product yet, and the row has no price for it"
                     : "a new product needs a name");
    return false;
}

static bool is_suspicious(int64_t old, int64_t new)
{
    return old != NO_AMOUNT && new != NO_AMOUNT &&old != new &&
           (new >= old *SUSPICIOUS_FACTOR || old >= new *SUSPICIOUS_FACTOR);
}

static void report_change(struct apply_state *state, const struct price_record *record,
                          const struct write_outcome *outcome)
{
    struct price_list *list = state->list;
    const struct product_change *change = &record->change;
    int decimals = state->write->settings.decimals;
    bool flagged = is_suspicious(outcome->old_price, outcome->new_price);
    state->price_changes += outcome->result == WRITE_UPDATED && outcome->old_price != outcome->new_price;
    state->flagged += flagged;
    if (flagged) {
        char old[MONEY_TEXT_SIZE];
        char new[MONEY_TEXT_SIZE];
        problems_add(&list->problems, SEVERITY_WARNING, record->row,
                     price_list_header(list, outcome->new_price == change->sale_price ? FIELD_SALE_PRICE
                                                                                      : FIELD_PRICE),
                     "the price of \"%s\" %s fivefold or more, from %s to %s", change->sku,
                     outcome->new_price > outcome->old_price ? "jumps" : "falls",
                     money_format(outcome->old_price, decimals, old),
                     money_format(outcome->new_price, decimals, new));
    }
    if (outcome->result == WRITE_CREATED && !(change->given & GIVEN_NAME))
        problems_add_grouped(&list->problems, record->row, NULL,
                             "\"%s\" is new and has no name; give column.name", change->sku);
    if (!state->write->dry_run || json_array_size(state->changes[flagged]) == LISTED_CHANGES)
        return;
    struct product stored;
    bool uses_stored_name =
        !(change->given & GIVEN_NAME) && storage_product(state->write->db, change->sku, &stored);
    json_array_append_new(state->changes[flagged],
                          json_pack("{sI ss ss so so sb}", "row", (json_int_t)record->row, "sku", change->sku,
                                    "name", uses_stored_name ? stored.details.name : change->details.name,
                                    "old_price", amount_json(outcome->old_price, decimals), "new_price",
                                    amount_json(outcome->new_price, decimals), "flagged", flagged));
}

static void index_barcodes(void *context, const char *sku, const char *gtins)
{
    struct apply_state *state = context;
    char key[GTIN_SIZE];
    for (char code[GTIN_SIZE]; gtin_list_next(&gtins, code);)
        if (gtin_is_valid(code) && gtin_key(code, key))
            free(map_put_text(&state->barcodes, key, xstrdup(sku)));
}

/* A new product whose SKU is another product's barcode is probably the same product, whose labels would keep
 * their old price. */
static void warn_of_same_barcode(struct apply_state *state, const struct price_record *record)
{
    char key[GTIN_SIZE];
    const char *other_sku = gtin_key(record->change.sku, key) ? map_get_text(&state->barcodes, key) : NULL;
    if (other_sku)
        problems_add_grouped(
            &state->list->problems, record->row, price_list_header(state->list, FIELD_SKU),
            "\"%s\" is a new product, although \"%s\" has this barcode; that one's price is not changed",
            record->change.sku, other_sku);
}

/* False if it was skipped. */
static bool apply_record(struct apply_state *state, const struct price_record *record,
                         struct write_outcome *outcome)
{
    struct error error;
    if (!may_apply(state, record))
        return false;
    if (!record_write(state->write, record, outcome, &error)) {
        skip(state, record, field_at_fault(&error), error.message);
        return false;
    }
    state->counts[outcome->result]++;
    if (outcome->result == WRITE_CREATED)
        warn_of_same_barcode(state, record);
    if (outcome->result != WRITE_UNCHANGED)
        report_change(state, record, outcome);
    return true;
}

static json_t *answer_of(const struct apply_state *state)
{
    const struct catalog_write *write = state->write;
    json_t *answer = json_pack(
        "{sI sI sI sI sI sI sb so}", "created", (json_int_t)state->counts[WRITE_CREATED], "updated",
        (json_int_t)state->counts[WRITE_UPDATED], "unchanged", (json_int_t)state->counts[WRITE_UNCHANGED],
        "skipped", (json_int_t)state->list->skipped, "price_changes", (json_int_t)state->price_changes,
        "flagged", (json_int_t)state->flagged, "dry_run", write->dry_run, "update",
        write->dry_run ? json_null() : json_integer(write->update));
    json_object_update_new(answer, price_list_describe(state->list));
    if (write->dry_run) {
        json_array_extend(state->changes[true], state->changes[false]);
        while (json_array_remove(state->changes[true], LISTED_CHANGES) == 0)
            continue;
        json_object_set(answer, "changes", state->changes[true]);
    }
    return answer;
}

static bool passes_strictness(const struct import *import, struct error *error)
{
    const struct problems *problems = &import->list.problems;
    if (!import->options.strict || problems->errors == 0)
        return true;
    char *first = problems_first_error(problems);
    error_set_field(error, ERROR_INVALID, "strict",
                    "nothing was imported, because of %zu error%s; the first is in %s", problems->errors,
                    problems->errors == 1 ? "" : "s", first);
    free(first);
    return false;
}

static void remember_options(const struct import *import, const struct catalog_write *write)
{
    const char *digest = import->list.sheet.digest;
    json_t *lasting = import_options_to_remember(import->query, json_object_get(import->remembered, digest));
    if (lasting && *digest)
        storage_set_import_mapping(write->db, digest, lasting, write->now);
    json_decref(lasting);
}

/* Fills `padded_skus` and `barcodes`, but only for a file that could need them. */
static void index_similar_products(struct apply_state *state)
{
    const struct price_list *list = state->list;
    bool has_padded_skus = false;
    for (size_t i = 0; i < list->count && !has_padded_skus; i++)
        has_padded_skus = list->records[i].change.sku[0] == '0';
    if (!has_padded_skus)
        storage_skus_between(state->write->db, "0", "1", index_padded_sku, &state->padded_skus);
    if (list->columns.of[FIELD_SKU][0] == list->columns.of[FIELD_GTIN][0])
        storage_barcodes_unlike_sku(state->write->db, index_barcodes, state);
}

json_t *import_apply(struct import *import, struct catalog_write *write, struct error *error)
{
    struct price_list *list = &import->list;
    if (strcmp(write->settings.currency, import->options.settings.currency) != 0) {
        error_set(error, ERROR_CONFLICT,
                  "the store's currency was changed while the file was read; send it again");
        return NULL;
    }
    if (!passes_strictness(import, error))
        return NULL;

    /* Lists are told apart by their header rows. */
    write->list = *list->sheet.digest ? list->sheet.digest : "json";
    struct apply_state state = {.list = list, .write = write, .changes = {json_array(), json_array()}};
    index_similar_products(&state);
    for (size_t i = 0; i < list->count; i++) {
        struct write_outcome outcome;
        bool applied = apply_record(&state, &list->records[i], &outcome);
        if (import->observe)
            import->observe(import->observer, &list->records[i], applied ? &outcome : NULL);
    }

    json_t *answer = passes_strictness(import, error) ? answer_of(&state) : NULL;
    if (answer && !write->dry_run)
        remember_options(import, write);
    json_decref(state.changes[false]);
    json_decref(state.changes[true]);
    map_free(&state.padded_skus, free);
    map_free(&state.barcodes, free);
    return answer;
}

void import_free(struct import *import)
{
    price_list_free(&import->list);
    json_decref(import->remembered);
    *import = (struct import){0};
}
