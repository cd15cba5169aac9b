#include "server/catalog/settings.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include <unicode/uloc.h>

#include "server/base/fields.h"
#include "server/catalog/money.h"
#include "server/storage/settings.h"
#include "server/zones/time_zone.h"

enum {
    MAX_SETTING = 63 /* Bytes, to fit the arrays of struct catalog_settings. */
};

const char *const pricing_rules_names[] = {"none", "eu", "uk", "us", "au", NULL};

static const char *text_or(const json_t *values, const char *name, const char *fallback)
{
    const char *text = json_string_value(json_object_get(values, name));
    return text ? text : fallback;
}

void catalog_settings_from_json(const json_t *values, struct catalog_settings *settings)
{
    *settings = (struct catalog_settings){0};
    snprintf(settings->currency, sizeof settings->currency, "%s",
             text_or(values, "currency", DEFAULT_CURRENCY));
    snprintf(settings->locale, sizeof settings->locale, "%s", text_or(values, "locale", DEFAULT_LOCALE));
    snprintf(settings->time_zone, sizeof settings->time_zone, "%s",
             text_or(values, "time_zone", DEFAULT_TIME_ZONE));
    settings->decimals = money_currency_decimals(settings->currency);
    settings->progressive_reductions = json_is_true(json_object_get(values, "progressive_reductions"));
    settings->card_prices_count = !json_is_false(json_object_get(values, "card_prices_count"));
    const char *rules = text_or(values, "pricing_rules", DEFAULT_PRICING_RULES);
    for (int i = 0; pricing_rules_names[i]; i++)
        if (strcmp(rules, pricing_rules_names[i]) == 0)
            settings->rules = i;
}

void catalog_settings_load(struct db *db, struct catalog_settings *settings)
{
    json_t *values = storage_settings(db);
    catalog_settings_from_json(values, settings);
    json_decref(values);
}

bool catalog_expect_currency(const struct catalog_settings *settings, const char *currency,
                             struct error *error)
{
    return !currency || strcasecmp(currency, settings->currency) == 0 ||
           FAIL_FIELD(error, ERROR_INVALID, "currency",
                      "the prices are in \"%.20s\", but this store's currency is %s", currency,
                      settings->currency);
}

static bool replace_value(json_t *patch, const char *name, const char *text)
{
    json_object_set_new(patch, name, json_string(text));
    return true;
}

bool catalog_check_currency(json_t *patch, const char *name, struct error *error)
{
    const char *text;
    if (!field_text(patch, name, FIELD_REQUIRED, MAX_SETTING, &text, error))
        return false;
    char code[MAX_SETTING + 1] = "";
    for (size_t i = 0; text[i]; i++)
        code[i] = (char)toupper((unsigned char)text[i]);
    if (!money_is_currency(code))
        return FAIL_FIELD(error, ERROR_INVALID, name, "\"%s\" is not an ISO 4217 code such as EUR", text);
    return replace_value(patch, name, code);
}

static bool is_known_language(const char *locale)
{
    char language[ULOC_LANG_CAPACITY];
    UErrorCode status = U_ZERO_ERROR;
    uloc_getLanguage(locale, language, sizeof language - 1, &status);
    for (const char *const *known = uloc_getISOLanguages(); U_SUCCESS(status) && *known; known++)
        if (strcmp(language, *known) == 0)
            return true;
    return false;
}

bool catalog_check_locale(json_t *patch, const char *name, struct error *error)
{
    const char *text;
    if (!field_text(patch, name, FIELD_REQUIRED, MAX_SETTING, &text, error))
        return false;
    char tag[MAX_SETTING + 1] = "";
    for (size_t i = 0; text[i]; i++)
        tag[i] = text[i] == '_' ? '-' : text[i];

    char locale[ULOC_FULLNAME_CAPACITY] = "";
    int32_t parsed = 0;
    UErrorCode status = U_ZERO_ERROR;
    uloc_forLanguageTag(tag, locale, sizeof locale - 1, &parsed, &status);
    uloc_toLanguageTag(locale, tag, MAX_SETTING, true, &status);
    if (status != U_ZERO_ERROR || (size_t)parsed != strlen(text) || !is_known_language(locale))
        return FAIL_FIELD(error, ERROR_INVALID, name, "\"%s\" is not a language tag such as de-DE", text);
    return replace_value(patch, name, tag);
}

bool catalog_check_time_zone(json_t *patch, const char *name, struct error *error)
{
    const char *text;
    if (!field_text(patch, name, FIELD_REQUIRED, MAX_SETTING, &text, error))
        return false;
    if (!time_zone_is_known(text))
        return FAIL_FIELD(error, ERROR_INVALID, name, "\"%s\" is not a time zone such as Europe/Berlin",
                          text);
    return true;
}

bool catalog_check_rules(json_t *patch, const char *name, struct error *error)
{
    int rules;
    return field_choice(patch, name, FIELD_REQUIRED, pricing_rules_names, &rules, error);
}
