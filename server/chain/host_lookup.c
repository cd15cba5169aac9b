#include "server/chain/host_lookup.h"

#include "server/base/clock.h"

#include <netdb.h>
#include <pthread.h>
#include <string.h>
#include <uv.h>

#define POLL_MS 2

/* Shared with a thread, which may outlive the caller's wait. The last of the two to finish frees it. */
struct lookup {
    atomic_int users;
    atomic_bool is_done;
    char *host;
    int failure;
    struct addresses addresses;
};

static void release(struct lookup *lookup)
{
    if (--lookup->users > 0)
        return;
    free(lookup->host);
    free(lookup);
}

static void add_address(struct addresses *addresses, const struct addrinfo *found)
{
    char *text = addresses->texts[addresses->count];
    size_t size = sizeof addresses->texts[0];
    if (getnameinfo(found->ai_addr, found->ai_addrlen, text, size, NULL, 0, NI_NUMERICHOST) != 0)
        return;
    /* A connection to "any address" goes to this machine, and its socket names that as the other end. */
    if (strcmp(text, "0.0.0.0") == 0 || strcmp(text, "::") == 0)
        snprintf(text, size, "%s", found->ai_family == AF_INET ? "127.0.0.1" : "::1");
    addresses->count++;
}

static void *look_up(void *context)
{
    struct lookup *lookup = context;
    struct addrinfo *list = NULL;
    lookup->failure = getaddrinfo(lookup->host, NULL, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &list);
    for (const struct addrinfo *at = list; at && lookup->addresses.count < MAX_ADDRESSES; at = at->ai_next)
        add_address(&lookup->addresses, at);
    if (list)
        freeaddrinfo(list);
    lookup->is_done = true;
    release(lookup);
    return NULL;
}

bool host_lookup(const char *host, int64_t limit_ms, const atomic_bool *stopping, struct addresses *addresses,
                 struct error *error)
{
    struct lookup *lookup = xmalloc(sizeof *lookup);
    *lookup = (struct lookup){.users = 2, .host = xstrdup(host)};
    pthread_t thread;
    if (pthread_create(&thread, NULL, look_up, lookup) != 0)
        abort();
    pthread_detach(thread);
    for (int64_t until = clock_steady() + limit_ms;
         !lookup->is_done && clock_steady() < until && !(stopping && *stopping);)
        uv_sleep(POLL_MS);

    addresses->count = 0;
    if (!lookup->is_done)
        error_set(error, ERROR_UNAVAILABLE, "the name server does not answer");
    else if (lookup->addresses.count == 0)
        error_set(error, ERROR_UNAVAILABLE, "%s",
                  gai_strerror(lookup->failure ? lookup->failure : EAI_NONAME));
    else
        *addresses = lookup->addresses;
    release(lookup);
    return addresses->count > 0;
}
