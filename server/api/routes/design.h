/* What the routes for templates, assets, panels and previews share. JSON returned is the caller's. */
#pragma once

#include "server/api/api.h"
#include "server/catalog/settings.h"
#include "server/render/label_content.h"
#include "server/templates/edit.h"

/* Answers a list request from an array that holds the whole list: applies `q` to each item's string member
 * `key`, and cuts out the page. Takes the reference to `items`. */
json_t *design_list(struct api_request *request, json_t *items, const char *key, struct error *error);

/* An edit by the request's author, at the present time. It borrows the author's name. */
struct edit design_edit(struct api_request *request, struct db *db);

/* Points into `settings`. */
struct label_store design_store(const struct catalog_settings *settings);

/* api_fail(), adding "layout" and "element" when the fault lies within one. */
void design_fail(struct api_request *request, const struct error *error);
