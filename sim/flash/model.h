/* A strict model of an nRF52's flash. It records a violation for every access that the real flash would
 * get wrong, counts wear, and can lose power in the middle of any operation. An operation is the write of
 * one word or the erase of one page.
 *
 * Erased pages take no memory. Use a model from one thread at a time. */
#pragma once

#include <stdbool.h>

#include "tagfw/hal/flash.h"

#define FLASH_MODEL_MAX_BYTES (1024u * 1024u) /* The nRF52840's, the largest. */
#define FLASH_MODEL_ENDURANCE 10000u /* Erases of a page that Nordic guarantees. More is a violation. */

/* How long the operations take on an nRF52840. The model keeps no time; its caller does. */
#define FLASH_MODEL_WORD_US 41u
#define FLASH_MODEL_ERASE_US 85000u

struct flash_model;

/* Totals since the model was made. */
struct flash_counts {
    uint64_t words;
    uint64_t erases;
    uint32_t worst_wear; /* Erasures of the page that has had most. */
    uint32_t violations;
};

/* Erased flash at the addresses from `origin` up to `end`, both multiples of a page. The caller frees it
 * with flash_model_free. NULL when memory is short, or the range is empty or longer than
 * FLASH_MODEL_MAX_BYTES. */
struct flash_model *flash_model_new(uint32_t origin, uint32_t end);
/* A new model with the same contents, written words and counts. It has power, no planned cut and no
 * listener. */
struct flash_model *flash_model_copy(const struct flash_model *model);
void flash_model_free(struct flash_model *model);

/* The interface that firmware uses; it lives as long as the model. Its memory is page-aligned and never
 * moves. */
const struct flash *flash_model_hal(const struct flash_model *model);

/* Sets bytes as a flashing tool would: over whatever is there, with no wear. False if out of range. */
bool flash_model_load(struct flash_model *model, uint32_t address, const void *data, size_t length);

struct flash_counts flash_model_counts(const struct flash_model *model);

/* The first violation in words, or NULL; it lives as long as the model. */
const char *flash_model_violation(const struct flash_model *model);
/* `listener` is called for every violation. The text is valid during the call. */
void flash_model_on_violation(struct flash_model *model, void (*listener)(void *context, const char *text),
                              void *context);

/* Lets `operations` more succeed, and loses power during the next. `seed` decides how far that one gets,
 * from untouched to finished; either way its word or page must be erased before it is written again. Then
 * `on_cut` is called, unless it is NULL; it may longjmp. Later operations do nothing until
 * flash_model_power_on. */
void flash_model_plan_cut(struct flash_model *model, uint64_t operations, uint64_t seed,
                          void (*on_cut)(void *context), void *context);
/* True from the cut until flash_model_power_on. */
bool flash_model_is_cut(const struct flash_model *model);
/* Also cancels a planned cut that has not happened yet. */
void flash_model_power_on(struct flash_model *model);
