/* POST /prices: a batch of prices, applied as one update, and only once if it has an Idempotency-Key. */
#include <string.h>

#include "server/api/routes/catalog_api.h"
#include "server/base/utf8.h"
#include "server/crypto/crypto.h"
#include "server/storage/idempotency.h"

enum {
    MAX_IDEMPOTENCY_KEY = 255 /* Bytes. Keys are stored, and a UUID needs 36. */
};

static json_t *apply_prices(struct api_request *request, struct db *db, int64_t *now, struct error *error)
{
    const json_t *entries = api_json(request);
    struct catalog_write write = {0};
    if (!api_catalog_write(request, db, "price", &write, error) ||
        !catalog_write_prices(&write, entries, error))
        return NULL;
    *now = write.now;
    return json_pack("{sI sI}", "accepted", (json_int_t)json_array_size(entries), "update",
                     (json_int_t)write.update);
}

/* The answer is kept in the same commit as the prices, so a retry after any crash applies them just once. */
static json_t *prices_job(struct api_request *request, struct db *db, struct error *error)
{
    const struct idempotent_request *retry = api_state(request, sizeof *retry);
    bool same_body = false;
    json_t *answer = retry->key ? storage_earlier_answer(db, retry, &same_body) : NULL;
    if (answer && !same_body) {
        json_decref(answer);
        error_set(error, ERROR_INVALID, "Idempotency-Key: was already used with other prices");
        return NULL;
    }
    if (answer)
        return answer;

    int64_t now;
    answer = apply_prices(request, db, &now, error);
    if (answer && retry->key)
        storage_keep_answer(db, retry, answer, now);
    return answer;
}

static void write_prices(struct api_request *request)
{
    api_write(request, 200, prices_job, api_products_changed);
}

/* Hashes the body with its keys sorted and no spaces, so that a retry matches however it is formatted. */
static bool digest_body(struct api_request *request, struct error *error)
{
    (void)error;
    struct idempotent_request *retry = api_state(request, sizeof *retry);
    char *text = json_dumps(api_json(request), JSON_COMPACT | JSON_SORT_KEYS);
    crypto_sha256(text, strlen(text), retry->body_digest);
    free(text);
    return true;
}

static void post_prices(struct api_request *request)
{
    struct idempotent_request *retry = api_state(request, sizeof *retry);
    retry->author = api_author(request)->name;
    retry->key = api_header(request, "Idempotency-Key");
    if (!retry->key)
        write_prices(request);
    else if (*retry->key == '\0' || strlen(retry->key) > MAX_IDEMPOTENCY_KEY ||
             !utf8_is_valid(retry->key, strlen(retry->key)))
        api_refuse(request, ERROR_INVALID, "Idempotency-Key: must be a text of 1 to %d bytes",
                   MAX_IDEMPOTENCY_KEY);
    else
        api_work(request, digest_body, write_prices);
}

const struct api_route price_routes[] = {
    {"POST", "/prices", ROLE_PRICER, .handle = post_prices, .body = BODY_JSON,
     .body_limit = BODY_LIMIT_BATCH},
    {0},
};
