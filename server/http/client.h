/* The settings common to every HTTP request that the gateway and the commands make with libcurl. The
 * caller owns the handle, and may use it on any one thread. */
#pragma once

#include <curl/curl.h>

/* Allows only HTTP and HTTPS, and follows no redirect. `url` is copied. */
void http_client_prepare(CURL *curl, const char *url);
