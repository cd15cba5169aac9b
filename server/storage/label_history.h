/* The record of what each tag has confirmed on its glass, and of the product that it was linked to. Both
 * outlive the tag and the product. For jobs. Texts are borrowed, and no struct here holds other memory.
 * docs/history.md tells what the record can and cannot say. */
#pragma once

#include "server/storage/price_history.h"

enum {
    SUMMARY_SKU_SIZE = 201,
    SUMMARY_CURRENCY_SIZE = 4,
};

/* The database stores these numbers. */
enum summary_kind {
    SUMMARY_UNKNOWN,
    SUMMARY_PRICE,
    SUMMARY_NO_PRICE,
    SUMMARY_UNLINKED,
    SUMMARY_PICTURE,
    SUMMARY_BLANK,
};

/* What a picture tells a shopper. An amount that it does not show is NO_AMOUNT. */
struct label_summary {
    enum summary_kind kind;
    char sku[SUMMARY_SKU_SIZE];           /* "" unless it is a product's label. */
    char currency[SUMMARY_CURRENCY_SIZE]; /* "" unless it is a product's label. */
    int64_t price;
    int64_t prior_price;
    int64_t card_price;
    int64_t multi_buy_quantity; /* 0 for none. */
    int64_t multi_buy_pay_for;
    int64_t multi_buy_price;
};

bool label_summaries_equal(const struct label_summary *a, const struct label_summary *b);

/* The summary of one of the tag's sends (deliveries.h); of the kind SUMMARY_UNKNOWN if it has none. */
struct label_summary storage_send_summary(struct db *db, uint64_t tag_id, uint32_t generation,
                                          uint32_t check);

/* Does nothing if there is no such send. */
void storage_set_send_summary(struct db *db, uint64_t tag_id, uint32_t generation,
                              const struct label_summary *summary);

/* A period at whose start and end a tag had this picture drawn. */
struct glass_period {
    uint64_t tag_id;
    uint32_t generation; /* 0 when a refresh was cut short, so that nobody knows what the glass shows. */
    uint32_t check;
    int64_t since;
    int64_t until;
};

/* Adds the period, with the summary of its send, or lengthens the tag's last one if that is of the same
 * picture. Give a tag's periods in order. One may be given again when it has grown. */
void storage_record_period(struct db *db, const struct glass_period *period);

/* From `now` on the tag is linked to `sku`, or with NULL to nothing. */
void storage_record_link(struct db *db, uint64_t tag_id, const char *sku, int64_t now);
void storage_record_tag_deleted(struct db *db, uint64_t tag_id, int64_t now);

/* A period as it was recorded. All but the amounts are zero where there is none. */
struct confirmed_label {
    struct glass_period period;
    struct label_summary summary;
};

/* The tag's last period that began by `at`, and the first that began after it but by `now`. */
struct confirmed_label storage_label_by(struct db *db, uint64_t tag_id, int64_t at);
struct confirmed_label storage_label_after(struct db *db, uint64_t tag_id, int64_t at, int64_t now);

/* How a tag stood to a product at one instant. */
struct past_link {
    uint64_t tag_id;
    bool is_linked;
    int64_t unlinked_at; /* When it had left the product; 0 if it had not. */
};

/* Visits every tag that is on record as linked to the product at any time, with how it stood at `at`. */
void storage_past_links(struct db *db, const char *sku, int64_t at,
                        void (*visit)(void *context, const struct past_link *link), void *context);

/* A new array of {"tag", "shown_at"}: when each label first confirmed the entry's prices. */
json_t *storage_shown_times(struct db *db, const struct history_entry *entry);

struct history_limits {
    int64_t kept_from;   /* Prices, links and periods that ended before this may have been deleted. */
    int64_t labels_from; /* Links and periods were not recorded before this. */
};

struct history_limits storage_history_limits(struct db *db);

/* Call it before anything from before `cutoff` is deleted. */
void storage_set_history_cutoff(struct db *db, int64_t cutoff, int64_t now);

/* Deletes some of what no instant from `cutoff` on needs. True if there may be more. */
bool storage_prune_label_history(struct db *db, int64_t cutoff);
