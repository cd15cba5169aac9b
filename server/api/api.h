/* What a route's handler works with. Routes are rows of a table (routes/routes.h lists the tables):
 *
 *     {"GET", "/tags", ROLE_VIEWER, .read = list_tags},
 *     {"PATCH", "/tags/{id}", ROLE_PRICER, .handle = patch_tag, .body = BODY_JSON},
 *
 * A handler runs on the loop, after the caller's role was checked and the body has arrived. It answers
 * exactly once, at once or from any later callback on the loop. The request, and all that it lends, lives
 * until then even if the client leaves, and must not be used afterwards. */
#pragma once

#include "server/api/context.h"
#include "server/auth/role.h"
#include "server/base/fields.h"

struct api_request;

enum api_body {
    BODY_NONE,
    BODY_JSON,  /* An array or object. A large one is parsed, and freed, off the loop. */
    BODY_BYTES, /* Kept in memory. */
    BODY_FILE,  /* Spooled to disk. */
};

#define MEBIBYTE ((size_t)1 << 20)
#define BODY_LIMIT_DEFAULT MEBIBYTE
#define BODY_LIMIT_BATCH (64 * MEBIBYTE) /* For arrays of up to BATCH_MAX_ENTRIES. */

typedef void (*api_handler)(struct api_request *request);

/* A database job (see storage.h) that returns the new JSON to answer with, or NULL and an error. */
typedef json_t *(*api_job)(struct api_request *request, struct db *db, struct error *error);

struct api_route {
    const char *method;
    const char *path; /* Below /api/v1. A literal segment wins over a {parameter}. */
    enum role role;
    api_handler handle;
    api_job read; /* In place of `handle`: short for a handler that only calls api_read(). */
    enum api_body body;
    size_t body_limit; /* 0 stands for BODY_LIMIT_DEFAULT. */
    bool at_root;      /* The path is outside /api/v1. */
    /* For the path "*": whether there is anything at this target. Where there is not, another method gets 404
     * and not 405. The handler is still called for its own method. */
    bool (*exists)(const char *target);
};

/* Reading the request. These are safe in jobs too. Texts are decoded, valid UTF-8, and NULL when absent. */

const struct api_context *api_context(const struct api_request *request);
const struct author *api_author(const struct api_request *request);
enum role api_role(const struct api_request *request);
const char *api_param(const struct api_request *request, const char *name);
const char *api_query(const struct api_request *request, const char *name);

/* As it came, so it may not be UTF-8. */
const char *api_header(const struct api_request *request, const char *name);

/* The whole query, as an object of strings. */
json_t *api_queries(const struct api_request *request);

/* These leave *value alone when the parameter is absent. A flag is 1, true, 0 or false. */
bool api_query_int(const struct api_request *request, const char *name, int64_t min, int64_t max,
                   int64_t *value, struct error *error);
bool api_query_flag(const struct api_request *request, const char *name, bool *value, struct error *error);

/* A path parameter that is a row's number; fails with ERROR_NOT_FOUND when it is none. */
bool api_param_id(const struct api_request *request, const char *name, int64_t *id, struct error *error);

/* The body, by the route's kind. The file has no name; its descriptor is at offset 0. */
json_t *api_json(const struct api_request *request);
const void *api_bytes(const struct api_request *request, size_t *size);
int api_file(const struct api_request *request, size_t *size);

/* The handler's state: zeroed memory that is made by the first call and freed with the request. A request
 * has only one, so a later call with another size is a bug, and aborts. */
NEVER_NULL void *api_state(struct api_request *request, size_t size);

/* Has `release(pointer)` called, on the loop, when the request is freed. */
void api_defer(struct api_request *request, void (*release)(void *), void *pointer);

/* Lists. */

struct page {
    int limit;         /* 1 to 1,000; 100 by default. */
    const char *after; /* The key that the previous page gave to api_list(), or NULL. */
    const char *q;     /* NULL when absent or empty. */
};

/* Reads ?limit=, ?after= and ?q=. The texts belong to the request. The route must check that `after` has the
 * form of its own keys, and return page_refuse_cursor() if not. */
bool api_page(struct api_request *request, struct page *page, struct error *error);

/* The same for a list whose keys are row numbers, with that check. Leaves *after_id alone on the first page.
 */
bool api_page_by_id(struct api_request *request, struct page *page, int64_t *after_id, struct error *error);

/* Fails with ERROR_INVALID. */
bool page_refuse_cursor(struct error *error);

/* Makes {"items", "total", "next"}, taking the reference to `items`. `last_key` is NULL on the last page. */
json_t *api_list(json_t *items, int64_t total, const char *last_key);

/* The same for a query that asked for limit + 1 items, in the order of their string or integer field `key`.
 */
json_t *api_list_by(const struct page *page, json_t *items, int64_t total, const char *key);

/* Answering. */

/* Takes the reference to `body`, which is NULL for status 204. */
void api_reply(struct api_request *request, int status, json_t *body);

/* Takes `data`, which came from malloc(). */
void api_reply_bytes(struct api_request *request, const char *content_type, void *data, size_t size);

/* Answers with a problem document. */
void api_fail(struct api_request *request, const struct error *error);
void api_refuse(struct api_request *request, enum error_kind kind, const char *format, ...) PRINTF_LIKE(3);

/* The same, with the fields of the object `more` added. Takes the reference to it. */
void api_fail_with(struct api_request *request, const struct error *error, json_t *more);

/* Adds a header to the answer that follows. */
void api_set_header(struct api_request *request, const char *name, const char *value);

/* Runs a read job and answers 200 with its JSON, which is also serialised off the loop. */
void api_read(struct api_request *request, api_job job);

/* Runs a write job as the request's author. After the commit it calls `committed`, if given, which may add
 * to the answer; then it answers with `status`. For 204 the job returns json_null(). */
void api_write(struct api_request *request, int status, api_job job,
               void (*committed)(struct api_request *request, json_t *answer));

/* Runs `work` in the worker pool. If that succeeds `then` follows on the loop; else the error is the answer.
 */
void api_work(struct api_request *request, bool (*work)(struct api_request *request, struct error *error),
              api_handler then);

/* Answers with a download of any size. `produce` is a read job that adds the next piece to `out` and sets
 * *more unless that was the last. It runs again, on a new snapshot, when the client has taken the piece. */
typedef bool (*api_producer)(struct api_request *request, struct db *db, struct buffer *out, bool *more,
                             struct error *error);
void api_download(struct api_request *request, const char *content_type, const char *file_name,
                  api_producer produce);

/* For long polls: unless the request is answered first, `expired` is called after the time given, and
 * must see to the answer. It comes early when the client leaves, the gateway stops or too many wait. */
void api_long_poll(struct api_request *request, int64_t milliseconds, api_handler expired);

/* The kind of error that is answered with this status. */
enum error_kind error_kind_of_status(int status);
