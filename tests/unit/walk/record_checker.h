/* Holds the record of labels (docs/history.md) against the simulated glass. checker.c tells it what happens,
 * and at the end it asks the record about the instants around each change. The test fails with "promise
 * broken" unless:
 *
 * 1. A label in the state `confirmed` had that product and price on its glass at the instant.
 * 2. Any label that the record gives was on the glass at the start and at the end of its period.
 * 3. The record lists just the tags that were linked as linked.
 * 4. It has the label of each tag that was `shown`, and confirms no glass that was known to be spoiled. */
#pragma once

#include "server/encode/encode.h"

#include <stddef.h>
#include <stdint.h>

/* What a label was drawn from. A label without a product has NO_PRODUCT and a price of 0. */
struct label_facts {
    int product;
    int64_t price;
};

/* Everything is copied. */
void record_checker_label_drawn(const uint8_t hash[PICTURE_HASH_BYTES], struct label_facts facts);
void record_checker_glass_changed(int tag, const uint8_t hash[PICTURE_HASH_BYTES], int64_t at);
void record_checker_tag_linked(int tag, int product);
void record_checker_tag_shown(int tag);

/* The gateway has heard the tag since a refresh was cut short. */
void record_checker_cut_reported(int tag);

/* How many of the labels checked were of each sort. */
struct record_counts {
    size_t confirmed;
    size_t in_doubt;
    size_t spoiled;
};

/* Checks all that it was told. The gateway must be running. */
struct record_counts record_checker_check(void);

/* Forgets all that it was told. */
void record_checker_stop(void);
