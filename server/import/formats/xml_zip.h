/* Streams the XML files (parts) of a ZIP archive to callbacks, within the import's limits. An archive is for
 * one thread at a time. Texts passed to a handler last only for that call. */
#pragma once

#include "server/base/buffer.h"
#include "server/base/error.h"

struct xml_zip;

/* Names come without their namespace prefix. Any member may be NULL. A handler that returns false stops the
 * parse, which has failed if it filled in the error. */
struct xml_handlers {
    bool (*start)(void *context, const char *name, const char **attributes, struct error *error);
    /* `text` is all that came since the last tag. */
    bool (*end)(void *context, const char *name, const char *text, struct error *error);
};

/* `bytes` must last until xml_zip_close(). */
struct xml_zip *xml_zip_open(const void *bytes, size_t size, struct error *error);
void xml_zip_close(struct xml_zip *zip);

bool xml_zip_has(struct xml_zip *zip, const char *part);
bool xml_zip_parse(struct xml_zip *zip, const char *part, const struct xml_handlers *handlers, void *context,
                   struct error *error);

/* "" when it is absent. */
const char *xml_attribute(const char **attributes, const char *name);
