#include "server/http/proxies.h"

#include "server/base/number.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

/* Every address is kept as IPv6. An IPv4 one takes its mapped form, with its four bytes at the end. */
enum {
    IPV6_BITS = 128,
    IPV4_BITS = 32,
    IPV4_OFFSET = (IPV6_BITS - IPV4_BITS) / 8,
};

struct address_range {
    struct in6_addr first;
    int prefix_bits;
};

static bool parse_address(const char *text, struct in6_addr *address)
{
    if (strchr(text, ':'))
        return inet_pton(AF_INET6, text, address) == 1;
    *address = (struct in6_addr){0};
    address->s6_addr[IPV4_OFFSET - 2] = address->s6_addr[IPV4_OFFSET - 1] = 0xFF;
    return inet_pton(AF_INET, text, address->s6_addr + IPV4_OFFSET) == 1;
}

static void format_address(char text[ADDRESS_TEXT_SIZE], const struct in6_addr *address)
{
    if (IN6_IS_ADDR_V4MAPPED(address))
        inet_ntop(AF_INET, address->s6_addr + IPV4_OFFSET, text, ADDRESS_TEXT_SIZE);
    else
        inet_ntop(AF_INET6, address, text, ADDRESS_TEXT_SIZE);
}

static bool range_contains(const struct address_range *range, struct in6_addr address)
{
    for (int bit = range->prefix_bits; bit < IPV6_BITS; bit++)
        address.s6_addr[bit / 8] &= ~(0x80u >> bit % 8);
    return memcmp(address.s6_addr, range->first.s6_addr, sizeof address.s6_addr) == 0;
}

bool trusted_proxies_add(struct trusted_proxies *proxies, const char *text, struct error *error)
{
    struct address_range range;
    const char *slash = strchr(text, '/');
    char *host = xstrndup(text, strcspn(text, "/"));
    int max_bits = strchr(host, ':') ? IPV6_BITS : IPV4_BITS;
    bool is_address = parse_address(host, &range.first);
    free(host);
    if (!is_address)
        return FAIL(error, ERROR_INVALID, "\"%s\" is not an IP address or a range such as 10.0.0.0/8", text);

    int64_t bits = max_bits;
    if (slash && !number_parse(slash + 1, 0, max_bits, &bits))
        return FAIL(error, ERROR_INVALID, "\"%s\": the prefix length must be from 0 to %d", text, max_bits);
    range.prefix_bits = IPV6_BITS - max_bits + (int)bits;
    /* 10.0.0.5/8 may mean one computer or millions, and guessing wrong would trust too many. */
    if (!range_contains(&range, range.first))
        return FAIL(error, ERROR_INVALID, "\"%s\": a range must be given by its first address", text);

    proxies->ranges = xgrow(proxies->ranges, &proxies->capacity, proxies->count + 1, sizeof range);
    proxies->ranges[proxies->count++] = range;
    return true;
}

void trusted_proxies_free(struct trusted_proxies *proxies)
{
    free(proxies->ranges);
    *proxies = (struct trusted_proxies){0};
}

static bool is_trusted(const struct trusted_proxies *proxies, const struct in6_addr *address)
{
    for (size_t i = 0; i < proxies->count; i++) {
        if (range_contains(&proxies->ranges[i], *address))
            return true;
    }
    return false;
}

/* Some proxies add the client's port: 192.0.2.1:4711 or [2001:db8::1]:4711. Changes `entry`. */
static bool parse_entry(char *entry, struct in6_addr *address)
{
    entry += strspn(entry, " \t");
    size_t length = strlen(entry);
    while (length > 0 && strchr(" \t", entry[length - 1]))
        entry[--length] = '\0';

    char *colon = strrchr(entry, ':');
    int64_t port;
    if (colon && colon > entry && (colon[-1] == ']' || colon == strchr(entry, ':'))) {
        if (!number_parse(colon + 1, 0, UINT16_MAX, &port))
            return false;
        *colon = '\0';
        length = colon - entry;
    }
    if (entry[0] == '[' && entry[length - 1] == ']') {
        entry[length - 1] = '\0';
        entry++;
    }
    return parse_address(entry, address);
}

void trusted_proxies_find_client(const struct trusted_proxies *proxies, const char *peer,
                                 const char *forwarded_for, char client[ADDRESS_TEXT_SIZE])
{
    snprintf(client, ADDRESS_TEXT_SIZE, "%s", peer);
    struct in6_addr address;
    if (!forwarded_for || !parse_address(peer, &address))
        return;
    char *entries = xstrdup(forwarded_for);
    while (is_trusted(proxies, &address)) {
        char *comma = strrchr(entries, ',');
        if (!parse_entry(comma ? comma + 1 : entries, &address))
            break;
        format_address(client, &address);
        if (!comma)
            break;
        *comma = '\0';
    }
    free(entries);
}
