/* The store's settings that affect prices: currency, locale, time zone and pricing rules. The struct holds no
 * other memory, so it can be copied and passed between threads. */
#pragma once

#include "server/storage/storage.h"

enum pricing_rules {
    RULES_NONE,
    RULES_EU,
    RULES_UK,
    RULES_US,
    RULES_AU,
};

/* By enum pricing_rules; ends with NULL. */
extern const char *const pricing_rules_names[];

struct catalog_settings {
    char currency[4];
    int decimals;
    char locale[64];
    char time_zone[64];
    enum pricing_rules rules;
    bool progressive_reductions;
    bool card_prices_count; /* Towards the 30-day low. */
};

/* `values` is an object like that of GET /settings, or NULL. What it lacks takes its default. */
void catalog_settings_from_json(const json_t *values, struct catalog_settings *settings);
/* For read and write jobs. */
void catalog_settings_load(struct db *db, struct catalog_settings *settings);

/* For prices that name their currency: fails unless it is the store's. `currency` may be NULL. */
bool catalog_expect_currency(const struct catalog_settings *settings, const char *currency,
                             struct error *error);

/* For PATCH /settings. Each checks the field `name` of `patch`, and may replace it with its standard
 * spelling, such as "EUR" for "eur". */
bool catalog_check_currency(json_t *patch, const char *name, struct error *error);
bool catalog_check_locale(json_t *patch, const char *name, struct error *error);
bool catalog_check_time_zone(json_t *patch, const char *name, struct error *error);
bool catalog_check_rules(json_t *patch, const char *name, struct error *error);

#define DEFAULT_CURRENCY "EUR"
#define DEFAULT_LOCALE "en"
#define DEFAULT_TIME_ZONE "UTC"
#define DEFAULT_PRICING_RULES "eu"
