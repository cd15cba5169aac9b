#include "server/import/formats/xml_zip.h"

#include <string.h>

#include <expat.h>
#include <zip.h>

#include "server/import/import_limits.h"

/* A part up to this size is harmless, however well it compresses. */
#define SMALL_PART ((uint64_t)16 << 20)

enum {
    CHUNK_SIZE = 128 * 1024
};

struct xml_zip {
    zip_t *archive;
    size_t size;
};

struct parse {
    XML_Parser parser;
    const struct xml_handlers *handlers;
    void *context;
    struct buffer text;
    int depth;
    size_t since_tag; /* Bytes fed since a tag was last seen. */
    bool stopped;
    struct error error;
};

struct xml_zip *xml_zip_open(const void *bytes, size_t size, struct error *error)
{
    zip_source_t *source = zip_source_buffer_create(bytes, size, 0, NULL);
    zip_t *archive = source ? zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
    if (!archive) {
        zip_source_free(source);
        error_set(error, ERROR_MALFORMED, "the workbook is damaged or cut off");
        return NULL;
    }
    return xmemdup(&(struct xml_zip){.archive = archive, .size = size}, sizeof(struct xml_zip));
}

void xml_zip_close(struct xml_zip *zip)
{
    if (zip)
        zip_discard(zip->archive);
    free(zip);
}

bool xml_zip_has(struct xml_zip *zip, const char *part)
{
    return zip_name_locate(zip->archive, part, ZIP_FL_NOCASE) >= 0;
}

static const char *local_name(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *xml_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(local_name(attributes[0]), name) == 0)
            return attributes[1];
    return "";
}

static void stop_unless(struct parse *parse, bool go_on)
{
    if (!go_on && !parse->stopped)
        XML_StopParser(parse->parser, XML_FALSE);
    parse->stopped = parse->stopped || !go_on;
}

static void on_start(void *context, const char *name, const char **attributes)
{
    struct parse *parse = context;
    parse->since_tag = 0;
    buffer_truncate(&parse->text, 0);
    if (++parse->depth > IMPORT_MAX_DEPTH)
        stop_unless(parse, FAIL(&parse->error, ERROR_TOO_LARGE, "the workbook is nested more than %d deep",
                                IMPORT_MAX_DEPTH));
    else if (parse->handlers->start && !parse->stopped)
        stop_unless(parse,
                    parse->handlers->start(parse->context, local_name(name), attributes, &parse->error));
}

static void on_end(void *context, const char *name)
{
    struct parse *parse = context;
    parse->depth--;
    if (parse->handlers->end && !parse->stopped)
        stop_unless(parse,
                    parse->handlers->end(parse->context, local_name(name), parse->text.data, &parse->error));
    buffer_truncate(&parse->text, 0);
}

static void on_text(void *context, const char *text, int length)
{
    struct parse *parse = context;
    buffer_add(&parse->text, text, (size_t)length);
}

/* Refuses a document type declaration. No real workbook has one, and its entities can make XML expand without
 * bound. */
static void on_doctype(void *context, const char *name, const char *system, const char *public,
                       int has_subset)
{
    (void)name, (void)system, (void)public, (void)has_subset;
    struct parse *parse = context;
    stop_unless(parse, FAIL(&parse->error, ERROR_MALFORMED, "the workbook has a document type declaration"));
}

static void parse_part(struct parse *parse, zip_file_t *file, uint64_t size, const char *part)
{
    for (zip_int64_t count = 1; count > 0 && !parse->stopped;) {
        void *chunk = XML_GetBuffer(parse->parser, CHUNK_SIZE);
        count = chunk ? zip_fread(file, chunk, CHUNK_SIZE) : -1;
        if (count < 0 || (uint64_t)count > size) {
            error_set(&parse->error, ERROR_MALFORMED, "the workbook's part %s is damaged", part);
            return;
        }
        size -= (uint64_t)count;
        parse->since_tag += (size_t)count;
        if (parse->since_tag > 2 * IMPORT_MAX_CELL) {
            error_set(&parse->error, ERROR_TOO_LARGE, "a cell is longer than %zu MiB", IMPORT_MAX_CELL >> 20);
            return;
        }
        if (XML_ParseBuffer(parse->parser, (int)count, count == 0) != XML_STATUS_OK && !parse->stopped) {
            error_set(&parse->error, ERROR_MALFORMED, "the workbook's part %s is damaged: %s", part,
                      XML_ErrorString(XML_GetErrorCode(parse->parser)));
            return;
        }
    }
}

/* Checks the size that the archive declares. parse_part() fails if the part turns out larger. */
static bool check_inflated_size(struct xml_zip *zip, const zip_stat_t *stat, struct error *error)
{
    uint64_t packed = stat->comp_size < zip->size ? stat->comp_size : zip->size;
    if (stat->size > IMPORT_MAX_INFLATED)
        return FAIL(error, ERROR_TOO_LARGE, "the workbook inflates to more than %d MiB",
                    (int)(IMPORT_MAX_INFLATED >> 20));
    if (stat->size > SMALL_PART && stat->size / IMPORT_MAX_INFLATION > packed)
        return FAIL(error, ERROR_TOO_LARGE, "the workbook inflates to more than %d times its size",
                    IMPORT_MAX_INFLATION);
    return true;
}

bool xml_zip_parse(struct xml_zip *zip, const char *part, const struct xml_handlers *handlers, void *context,
                   struct error *error)
{
    zip_stat_t stat;
    if (zip_stat(zip->archive, part, ZIP_FL_NOCASE, &stat) != 0)
        return FAIL(error, ERROR_MALFORMED, "the workbook lacks its part %s", part);
    if (!check_inflated_size(zip, &stat, error))
        return false;
    zip_file_t *file = zip_fopen_index(zip->archive, stat.index, 0);
    if (!file)
        return FAIL(error, ERROR_MALFORMED, "the workbook's part %s cannot be opened: %s", part,
                    zip_strerror(zip->archive));

    struct parse parse = {.parser = XML_ParserCreate(NULL), .handlers = handlers, .context = context};
    buffer_add(&parse.text, "", 0);
    XML_SetUserData(parse.parser, &parse);
    XML_SetElementHandler(parse.parser, on_start, on_end);
    XML_SetCharacterDataHandler(parse.parser, on_text);
    XML_SetStartDoctypeDeclHandler(parse.parser, on_doctype);
    parse_part(&parse, file, stat.size, part);
    XML_ParserFree(parse.parser);
    buffer_free(&parse.text);
    zip_fclose(file);
    return parse.error.kind == ERROR_NONE || FAIL(error, parse.error.kind, "%s", parse.error.message);
}
