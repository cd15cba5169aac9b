/* What the routes that write to the catalog share. */
#pragma once

#include "server/api/api.h"
#include "server/catalog/price_timer.h"
#include "server/catalog/write.h"

/* Begins a write as the request's author. With ?price_source=chain its prices are the chain's. */
bool api_catalog_write(struct api_request *request, struct db *db, const char *kind,
                       struct catalog_write *write, struct error *error);

/* For api_write(): tells dashboards, and has the schedule looked at again. */
void api_products_changed(struct api_request *request, json_t *answer);
