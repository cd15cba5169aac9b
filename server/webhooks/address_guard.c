#include "server/webhooks/address_guard.h"

#include "server/base/address.h"

#include <netdb.h>
#include <stdlib.h>
#include <string.h>

/* The check is on the resolved address, since a host name can resolve to anything. */
static curl_socket_t open_socket(void *is_refused, curlsocktype purpose, struct curl_sockaddr *address)
{
    (void)purpose;
    if (address_is_link_local(&address->addr)) {
        *(bool *)is_refused = true;
        return CURL_SOCKET_BAD;
    }
    return socket(address->family, address->socktype | SOCK_CLOEXEC, address->protocol);
}

static bool may_use_proxy(void)
{
    static const char *const variables[] = {"http_proxy", "https_proxy", "HTTPS_PROXY", "all_proxy",
                                            "ALL_PROXY"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *value = getenv(variables[i]);
        if (value && *value)
            return true;
    }
    return false;
}

/* A name that is not found passes: on some networks only the proxy can look names up. */
static bool resolves_to_link_local(const char *host)
{
    struct addrinfo *found;
    if (getaddrinfo(host, NULL, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found) != 0)
        return false;
    bool is_link_local = false;
    for (const struct addrinfo *each = found; each; each = each->ai_next)
        is_link_local |= address_is_link_local(each->ai_addr);
    freeaddrinfo(found);
    return is_link_local;
}

/* libcurl parses the address, so that the host that is checked is the one that it would ask the proxy for. */
static bool may_be_link_local(const char *url)
{
    CURLU *parsed = curl_url();
    char *host = NULL;
    bool may_be = curl_url_set(parsed, CURLUPART_URL, url, 0) != CURLUE_OK ||
                  curl_url_get(parsed, CURLUPART_HOST, &host, CURLU_PUNYCODE) != CURLUE_OK;
    if (!may_be) {
        /* Without the brackets of IPv6, and without a last dot, which a proxy may drop. */
        size_t length = strlen(host);
        while (length > 0 && strchr("].", host[length - 1]))
            host[--length] = '\0';
        may_be = resolves_to_link_local(host + (host[0] == '['));
    }
    curl_free(host);
    curl_url_cleanup(parsed);
    return may_be;
}

void address_guard_install(CURL *curl, const char *url, bool *is_refused)
{
    curl_easy_setopt(curl, CURLOPT_OPENSOCKETFUNCTION, open_socket);
    curl_easy_setopt(curl, CURLOPT_OPENSOCKETDATA, is_refused);
    /* With a proxy, the socket's address is the proxy's, and says nothing of the receiver's. */
    *is_refused = may_use_proxy() && may_be_link_local(url);
}
