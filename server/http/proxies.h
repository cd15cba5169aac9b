/* Finds the real client behind reverse proxies. Each proxy appends the address of its own peer to
 * X-Forwarded-For, and the client can put anything before that. So the header is read from the right, and an
 * entry is believed only when a trusted proxy wrote it.
 *
 * No I/O; a list that is no longer changed can be read from any thread. */
#pragma once

#include "server/base/address.h"

/* Start from {0}; the owner calls trusted_proxies_free(). */
struct trusted_proxies {
    struct address_range *ranges;
    size_t count;
    size_t capacity;
};

/* `text` is an IPv4 or IPv6 address, or a range such as 10.0.0.0/8. An IPv4 address and its mapped form,
 * ::ffff:10.0.0.1, are the same address. Fails with ERROR_INVALID. */
bool trusted_proxies_add(struct trusted_proxies *proxies, const char *text, struct error *error);
void trusted_proxies_free(struct trusted_proxies *proxies);

/* Writes the client's address: the nearest one that is not a trusted proxy, starting from `peer`. When the
 * header ends first, or has an entry that is no address, it is the last proxy reached. `forwarded_for` may be
 * NULL. An address from the header is written in its standard form, never copied as it came. */
void trusted_proxies_find_client(const struct trusted_proxies *proxies, const char *peer,
                                 const char *forwarded_for, char client[ADDRESS_TEXT_SIZE]);
