/* What the files of this module share. */
#pragma once

#include "server/base/buffer.h"
#include "server/http/http.h"

#include <microhttpd.h>

struct http_server {
    struct http_options options;
    struct MHD_Daemon *daemon;
    uv_poll_t poll;
    uv_timer_t timeout;
    uv_idle_t soon;
    uv_timer_t sweep;
    int open_handles;

    struct connection *connections;
    size_t connection_count; /* Those that we have cut are left out. */
    size_t exchange_count;
    size_t body_bytes; /* In memory, over all exchanges. */
    struct lingerer *lingerers;
    size_t lingerer_count;

    void (*closed)(void *context); /* Set once closing. */
    uint64_t close_deadline;
};

struct connection {
    struct http_server *server;
    struct MHD_Connection *mhd;
    int socket;
    char peer[ADDRESS_TEXT_SIZE]; /* The address at the socket's other end, which may be a proxy's. */
    char *target;
    void *request;     /* What `began` returned. */
    uint64_t deadline; /* For the client, in the loop's time; 0 while it waits for us. */
    bool is_suspended;
    bool is_cut;
    bool has_unread_body;
    struct connection *previous, *next;
};

/* libmicrohttpd's callbacks, in exchange.c. */
enum MHD_Result exchange_advance(void *unused, struct MHD_Connection *mhd, const char *url,
                                 const char *method, const char *version, const char *data, size_t *size,
                                 void **state);
void exchange_end(void *unused, struct MHD_Connection *mhd, void **state,
                  enum MHD_RequestTerminationCode why);

struct connection *connection_of(struct MHD_Connection *mhd);
void connection_await_client(struct connection *connection);
void connection_suspend(struct connection *connection);
void connection_resume(struct connection *connection);

/* Closing a socket with unread input resets it, and the client may lose the refusal that we sent. This keeps
 * a copy of the socket open for a while, and throws away what arrives. */
void linger(struct http_server *server, int socket);
void linger_stop(struct http_server *server, uint64_t begun_before);
