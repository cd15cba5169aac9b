/* What the files of this folder share. For the loop's thread. The server owns its connections, and each is
 * freed when libmicrohttpd reports it closed. */
#pragma once

#include "server/base/buffer.h"
#include "server/http/http.h"

#include <microhttpd.h>

struct http_server {
    struct http_options options;
    struct MHD_Daemon *daemon;
    uv_poll_t poll;         /* On libmicrohttpd's epoll descriptor. */
    uv_timer_t timeout;     /* For libmicrohttpd's next timeout. */
    uv_idle_t run_soon;     /* Active when libmicrohttpd has work to do now. */
    uv_timer_t check_timer; /* For deadlines, and for clients that have left. */
    int open_handles;

    struct connection *connections;
    size_t connection_count; /* Without those that we have shut down. */
    size_t exchange_count;
    size_t body_bytes; /* In memory, over all exchanges. */
    struct lingering_socket *lingering;
    size_t lingering_count;

    void (*closed)(void *context); /* Set once closing. */
    uint64_t close_deadline;       /* In the loop's time. */
};

struct connection {
    struct http_server *server;
    struct MHD_Connection *mhd;
    int socket;
    char peer[ADDRESS_TEXT_SIZE]; /* The address at the socket's other end, which may be a proxy's. */
    char *target;
    void *request;     /* What `began` returned. */
    uint64_t deadline; /* For the client's next step, in the loop's time; 0 while it waits for us. */
    bool is_suspended;
    bool is_shut_down;
    bool has_unread_body; /* We responded without reading the request's body. */
    struct connection *previous, *next;
};

/* libmicrohttpd's callbacks, in exchange.c. */
enum MHD_Result exchange_advance(void *unused, struct MHD_Connection *mhd, const char *url,
                                 const char *method, const char *version, const char *data, size_t *size,
                                 void **state);
void exchange_end(void *unused, struct MHD_Connection *mhd, void **state,
                  enum MHD_RequestTerminationCode why);

struct connection *connection_of(struct MHD_Connection *mhd);

/* Gives the client the idle time, counted from now. */
void connection_set_deadline(struct connection *connection);

/* A suspended connection is left alone by libmicrohttpd. Resuming one that is not suspended does nothing. */
void connection_suspend(struct connection *connection);
void connection_resume(struct connection *connection);

/* Closing a socket with unread input resets it, and the client may lose the refusal that we sent. This
 * keeps a duplicate of the socket open, and discards what arrives, until the client closes it or
 * linger_stop() does. */
void linger_start(struct http_server *server, int socket);

/* Closes those that began to linger before this instant of the loop's time. */
void linger_stop(struct http_server *server, uint64_t begun_before);
