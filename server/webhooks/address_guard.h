/* Keeps webhook calls from link-local addresses, where cloud hosts serve credentials. For any one thread.
 * All memory is the caller's. */
#pragma once

#include <curl/curl.h>
#include <stdbool.h>

/* Guards the requests of `curl`, whose address is `url`. It sets `*is_refused`, which must outlive the
 * handle, when it keeps one from an address. If it does so at once, make no request. May block to look up a
 * name. */
void address_guard_install(CURL *curl, const char *url, bool *is_refused);
