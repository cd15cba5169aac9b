/* What a route's handler works with. Routes are rows of a table (routes/routes.h lists the tables):
 *
 *     {"GET", "/tags", ROLE_VIEWER, .read = list_tags},
 *     {"PATCH", "/tags/{id}", ROLE_PRICER, .handle = patch_tag, .body = BODY_JSON},
 *
 * A handler runs on the loop, after the caller's role was checked and the body has arrived. It answers
 * exactly once, at once or from any later callback on the loop. The request, and all that is borrowed from
 * it, lives until then even if the client leaves, and must not be used afterwards.
 *
 * These functions are for the loop's thread, except where they say otherwise. */
#pragma once

#include "server/api/context.h"
#include "server/auth/role.h"
#include "server/base/fields.h"

struct api_request;

enum api_body {
    BODY_NONE,
    BODY_JSON,  /* An array or object. A large one is parsed, and freed, off the loop. */
    BODY_BYTES, /* Kept in memory. */
    BODY_FILE,  /* Written to a temporary file as it arrives. */
};

#define MEBIBYTE ((size_t)1 << 20)
/* Ample for one product or template, and small enough for many requests to be in memory at once. */
#define BODY_LIMIT_DEFAULT MEBIBYTE
/* For arrays of up to BATCH_MAX_ENTRIES objects: over 600 bytes for each. */
#define BODY_LIMIT_BATCH (64 * MEBIBYTE)
/* For arrays of up to BATCH_MAX_ENTRIES tag ids: about 40 bytes for each. */
#define BODY_LIMIT_IDS (4 * MEBIBYTE)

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

/* Reading the request. These are safe in its jobs too. Texts and JSON belong to the request. Texts are
 * decoded, valid UTF-8, and NULL when absent. */

const struct api_context *api_context(const struct api_request *request);
const struct author *api_author(const struct api_request *request);
enum role api_role(const struct api_request *request);
const char *api_param(const struct api_request *request, const char *name);
const char *api_query(const struct api_request *request, const char *name);

/* A header's value as the client sent it, so it may not be UTF-8. */
const char *api_header(const struct api_request *request, const char *name);

/* The whole query, as an object of strings. */
json_t *api_queries(const struct api_request *request);

/* These leave *value alone when the parameter is absent. A flag is 1, true, 0 or false. */
bool api_query_int(const struct api_request *request, const char *name, int64_t min, int64_t max,
                   int64_t *value, struct error *error);
bool api_query_flag(const struct api_request *request, const char *name, bool *value, struct error *error);

/* Reads a path parameter that is a row's number. Anything else fails with ERROR_NOT_FOUND. */
bool api_param_id(const struct api_request *request, const char *name, int64_t *id, struct error *error);

/* The body; use the one that matches the route's `body`. The request closes the file, which starts at
 * offset 0. */
json_t *api_json(const struct api_request *request);
const void *api_bytes(const struct api_request *request, size_t *size);
int api_file(const struct api_request *request, size_t *size);

/* For a job that is done with a body that is an array: empties it, and gives a large one's memory back. */
void api_empty_json(struct api_request *request);

/* The handler's state: zeroed memory that is made by the first call and freed with the request. A request
 * has only one, so a later call with another size is a bug, and aborts. */
NEVER_NULL void *api_state(struct api_request *request, size_t size);

/* Has `release(pointer)` called, on the loop, when the request is freed. */
void api_defer(struct api_request *request, void (*release)(void *), void *pointer);

/* Lists. These are safe in the request's jobs too. */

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

/* The same for a query that asked for limit + 1 items, sorted by their string or integer field `key`. The
 * extra item only shows that there is a next page, and is dropped. */
json_t *api_list_by(const struct page *page, json_t *items, int64_t total, const char *key);

/* Answering. */

/* Takes the reference to `body`, which is NULL for status 204. */
void api_reply(struct api_request *request, int status, json_t *body);

/* Answers 200. Takes ownership of `data`, which came from malloc(). */
void api_reply_bytes(struct api_request *request, const char *content_type, void *data, size_t size);

/* Answers with a problem document (RFC 9457), whose status follows from the error's kind. */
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
 * *more unless that was the last. It runs again, in a new read transaction, once the piece has been sent. */
typedef bool (*api_producer)(struct api_request *request, struct db *db, struct buffer *out, bool *more,
                             struct error *error);
void api_download(struct api_request *request, const char *content_type, const char *file_name,
                  api_producer produce);

/* Lets the request wait. Unless it is answered first, `expired` is called after the time given, and must
 * answer it or wait again. It is called early when the client leaves, the gateway stops or too many wait.
 * A second call replaces the first. */
void api_long_poll(struct api_request *request, int64_t milliseconds, api_handler expired);

/* The kind of error that is answered with this status; ERROR_INTERNAL if there is none. For any thread. */
enum error_kind error_kind_of_status(int status);
