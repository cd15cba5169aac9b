/* Removes what some updates have stated about prices, as if they had never been made. For a chain's messages
 * that NATS has lost. For write jobs. */
#pragma once

#include "server/catalog/write.h"

/* `updates` is an array of ids. Their entries are deleted, and those that they ended run again. The history
 * and the labels follow. A product's other members stay as they are, and so does a product that they created,
 * with no price. Returns how many products were concerned. */
size_t catalog_take_back(struct catalog_write *write, const json_t *updates);
