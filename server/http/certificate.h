/* The HTTPS certificate. There is one for the process, since GnuTLS gives its callback no context. This
 * module owns it. For the loop's thread. */
#pragma once

#include "server/base/error.h"

#include <gnutls/abstract.h>

/* Reads a PEM chain and its key, for all later handshakes. On failure the earlier pair stays in use. */
bool certificate_load(const char *certificate_file, const char *key_file, struct error *error);

/* Frees every pair that was loaded. Call it only once no connection is left. */
void certificate_unload(void);

/* GnuTLS's callback for each handshake: gives the pair that was loaded last. */
gnutls_certificate_retrieve_function2 certificate_retrieve;
