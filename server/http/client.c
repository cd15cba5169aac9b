#include "server/http/client.h"

#include <stdlib.h>

/* libcurl's own default is five minutes, which is long to wait for a host that is down. */
#define CONNECT_TIMEOUT_SECONDS 10L

void http_client_prepare(CURL *curl, const char *url)
{
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "Inkrail/" INKRAIL_VERSION);
    curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, CONNECT_TIMEOUT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L); /* Signals are unsafe with threads. */
    /* A proxy from the environment cannot reach this computer's loopback. */
    if (!getenv("no_proxy") && !getenv("NO_PROXY"))
        curl_easy_setopt(curl, CURLOPT_NOPROXY, "localhost,127.0.0.1,::1");
}
