/* Reads the value of --nats: URLs with commas between. Safe on any thread. */
#pragma once

#include "server/base/error.h"

#include <stdint.h>

struct nats_server {
    char *login; /* USER:PASSWORD or TOKEN; NULL for none. A URL without one has the first that is given. */
    char *host;  /* An IPv6 address has no brackets. */
    uint16_t port;
};

/* The list owns its texts. Release it with server_list_free(), also after a failure. */
struct server_list {
    struct nats_server *items;
    size_t count;
};

/* Fails with ERROR_USAGE. The message never quotes a URL, which may hold a password. */
bool server_list_read(const char *text, struct server_list *list, struct error *error);
void server_list_free(struct server_list *list);
