/* What every HTTP request that we make has in common. */
#pragma once

#include <curl/curl.h>

/* Allows only HTTP and HTTPS, and follows no redirect. */
void http_client_prepare(CURL *curl, const char *url);
