#include "server/base/address.h"

#include "server/base/number.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>

bool address_parse(const char *text, struct sockaddr_storage *address, struct error *error)
{
    const char *colon = strrchr(text, ':');
    int64_t port;
    if (!colon || !number_parse(colon + 1, 0, UINT16_MAX, &port))
        return FAIL(error, ERROR_INVALID, "\"%s\" is not HOST:PORT", text);

    size_t length = colon - text;
    bool bracketed = length >= 2 && text[0] == '[' && text[length - 1] == ']';
    char *host = bracketed ? xstrndup(text + 1, length - 2) : xstrndup(text, length);
    struct addrinfo *found;
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int status = getaddrinfo(*host ? host : "0.0.0.0", colon + 1, &hints, &found);
    free(host);
    if (status != 0)
        return FAIL(error, ERROR_INVALID, "%s: %s", text, gai_strerror(status));

    /* A name like localhost has both kinds of address, and more clients try IPv4 than IPv6. */
    const struct addrinfo *chosen = found;
    while (chosen->ai_family != AF_INET && chosen->ai_next)
        chosen = chosen->ai_next;
    *address = (struct sockaddr_storage){0};
    memcpy(address, chosen->ai_addr, chosen->ai_addrlen);
    freeaddrinfo(found);
    return true;
}

char *address_format(char text[ADDRESS_TEXT_SIZE], const struct sockaddr_storage *address)
{
    char host[INET6_ADDRSTRLEN];
    if (address->ss_family == AF_INET6) {
        const struct sockaddr_in6 *v6 = (const struct sockaddr_in6 *)address;
        inet_ntop(AF_INET6, &v6->sin6_addr, host, sizeof host);
        snprintf(text, ADDRESS_TEXT_SIZE, "[%s]:%u", host, ntohs(v6->sin6_port));
    } else {
        const struct sockaddr_in *v4 = (const struct sockaddr_in *)address;
        inet_ntop(AF_INET, &v4->sin_addr, host, sizeof host);
        snprintf(text, ADDRESS_TEXT_SIZE, "%s:%u", host, ntohs(v4->sin_port));
    }
    return text;
}

bool address_is_wildcard(const char *text)
{
    return strncmp(text, "0.0.0.0:", strlen("0.0.0.0:")) == 0 || strncmp(text, "[::]:", strlen("[::]:")) == 0;
}

bool address_is_loopback(const struct sockaddr_storage *address)
{
    if (address->ss_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
    return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

bool address_is_link_local(const struct sockaddr *address)
{
    const uint8_t *v4 = (const uint8_t *)&((const struct sockaddr_in *)address)->sin_addr;
    if (address->sa_family == AF_INET6) {
        const struct in6_addr *v6 = &((const struct sockaddr_in6 *)address)->sin6_addr;
        if (!IN6_IS_ADDR_V4MAPPED(v6))
            return IN6_IS_ADDR_LINKLOCAL(v6);
        v4 = v6->s6_addr + 12; /* A mapped address ends with the four bytes of IPv4. */
    }
    return v4[0] == 169 && v4[1] == 254;
}
