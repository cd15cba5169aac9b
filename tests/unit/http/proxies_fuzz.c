/* The input's first line is a value of --trusted-proxy, and the rest is an X-Forwarded-For header. */
#include "server/http/proxies.h"

#include <arpa/inet.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const char *data, size_t size);

static void expect_client(const struct trusted_proxies *proxies, const char *peer, const char *header,
                          const char *expected)
{
    char client[ADDRESS_TEXT_SIZE];
    trusted_proxies_find_client(proxies, peer, header, client);
    if (strcmp(client, expected) != 0)
        abort();
}

int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
    char *text = xstrndup(data, size), *header = text;
    const char *range = strsep(&header, "\n");
    struct trusted_proxies proxies = {0};
    trusted_proxies_add(&proxies, "127.0.0.1", NULL);

    /* Nothing that a client writes changes who it is, whether it comes directly or through the proxy. */
    char *appended = xasprintf("%s, 192.0.2.7", header ? header : "");
    expect_client(&proxies, "192.0.2.7", header, "192.0.2.7");
    expect_client(&proxies, "127.0.0.1", appended, "192.0.2.7");
    free(appended);

    /* Whatever is trusted, only an address comes out. */
    char client[ADDRESS_TEXT_SIZE];
    struct in6_addr parsed;
    trusted_proxies_add(&proxies, range, NULL);
    trusted_proxies_find_client(&proxies, "127.0.0.1", header, client);
    if (inet_pton(AF_INET, client, &parsed) != 1 && inet_pton(AF_INET6, client, &parsed) != 1)
        abort();
    trusted_proxies_free(&proxies);
    free(text);
    return 0;
}
