/* What the routes that write to the catalog share. Nothing here allocates. */
#pragma once

#include "server/api/api.h"
#include "server/catalog/price_timer.h"
#include "server/catalog/write.h"

/* For a job: begins `write` as the request's author, with an update of this `kind`. With
 * ?price_source=chain its prices count as the chain's. Fails if ?currency= is not the store's. `write`
 * borrows from the request. */
bool api_catalog_write(struct api_request *request, struct db *db, const char *kind,
                       struct catalog_write *write, struct error *error);

/* The `committed` callback for api_write(): tells the price timer, which tells the dashboards. */
void api_products_changed(struct api_request *request, json_t *answer);
