#include "tests/unit/chip/svd.h"

#include <ctype.h>
#include <expat.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "sim/world/memory.h"
#include "tests/unit/support/test.h"

#define GROWTH 4096
#define MAX_DEPTH 16

/* An open element, with what it has inherited from those around it. */
struct scope {
    char name[SYMBOL_NAME_BYTES];
    char derived_from[SYMBOL_NAME_BYTES];
    uint32_t base, address, lowest_bit, highest_bit, value;
};

struct reader {
    struct symbols *symbols;
    struct symbols bases;
    struct scope scopes[MAX_DEPTH];
    size_t depth;
    char text[SYMBOL_NAME_BYTES];
};

void symbols_add(struct symbols *symbols, const char *name, enum symbol_kind kind, uint32_t number)
{
    if (symbols->count % GROWTH == 0)
        symbols->items = sim_reallocate(symbols->items, symbols->count + GROWTH, sizeof *symbols->items);
    struct symbol *symbol = &symbols->items[symbols->count++];
    *symbol = (struct symbol){.kind = kind, .number = number};
    snprintf(symbol->name, sizeof symbol->name, "%s", name);
}

const struct symbol *symbols_find(const struct symbols *symbols, const char *name)
{
    for (size_t i = 0; i < symbols->count; i++) {
        if (strcmp(symbols->items[i].name, name) == 0)
            return &symbols->items[i];
    }
    return NULL;
}

static void on_start(void *context, const char *element, const char **attributes)
{
    (void)element;
    struct reader *reader = context;
    assert_true(reader->depth + 1 < MAX_DEPTH);
    struct scope *scope = &reader->scopes[++reader->depth];
    *scope = scope[-1];
    if (attributes[0] && strcmp(attributes[0], "derivedFrom") == 0)
        snprintf(scope->derived_from, sizeof scope->derived_from, "%s", attributes[1]);
    reader->text[0] = '\0';
}

static void on_text(void *context, const char *text, int length)
{
    struct reader *reader = context;
    size_t used = strlen(reader->text);
    snprintf(reader->text + used, sizeof reader->text - used, "%.*s", length, text);
}

/* In upper case, and without an array's "[%s]". */
static void extend_name(char name[SYMBOL_NAME_BYTES], const char *part)
{
    size_t used = strlen(name);
    snprintf(name + used, SYMBOL_NAME_BYTES - used, "%s%.*s", used ? "_" : "", (int)strcspn(part, "["), part);
    for (char *letter = name; *letter; letter++)
        *letter = (char)toupper(*letter);
}

static void copy_peripheral(struct reader *reader, const struct scope *scope)
{
    const struct symbol *base = symbols_find(&reader->bases, scope->derived_from);
    if (!base)
        return; /* Its registers are then missing, which fails any test of them. */
    size_t prefix = strlen(base->name);
    for (size_t i = 0, count = reader->symbols->count; i < count; i++) {
        struct symbol original = reader->symbols->items[i];
        if (strncmp(original.name, base->name, prefix) != 0 || original.name[prefix] != '_')
            continue;
        char name[SYMBOL_NAME_BYTES];
        snprintf(name, sizeof name, "%s%s", scope->name, original.name + prefix);
        uint32_t move = original.kind == SYMBOL_ADDRESS ? scope->base - base->number : 0;
        symbols_add(reader->symbols, name, original.kind, original.number + move);
    }
}

static void parse_property(struct reader *reader, struct scope *owner, const char *element)
{
    uint32_t number = strtoul(reader->text, NULL, 0);
    if (strcmp(element, "name") == 0 && reader->depth > 1) /* Not the device's own. */
        extend_name(owner->name, reader->text);
    else if (strcmp(element, "baseAddress") == 0)
        owner->base = owner->address = number;
    else if (strcmp(element, "addressOffset") == 0)
        owner->address += number;
    else if (strcmp(element, "lsb") == 0)
        owner->lowest_bit = number;
    else if (strcmp(element, "msb") == 0)
        owner->highest_bit = number;
    else if (strcmp(element, "value") == 0)
        owner->value = number;
}

static void on_end(void *context, const char *element)
{
    struct reader *reader = context;
    struct scope *scope = &reader->scopes[reader->depth--];
    if (strcmp(element, "register") == 0) {
        symbols_add(reader->symbols, scope->name, SYMBOL_ADDRESS, scope->address);
    } else if (strcmp(element, "field") == 0) {
        uint32_t mask = UINT32_MAX >> (31 - scope->highest_bit) & UINT32_MAX << scope->lowest_bit;
        symbols_add(reader->symbols, scope->name, SYMBOL_MASK, mask);
    } else if (strcmp(element, "enumeratedValue") == 0) {
        symbols_add(reader->symbols, scope->name, SYMBOL_VALUE, scope->value << scope->lowest_bit);
    } else if (strcmp(element, "peripheral") == 0) {
        if (scope->derived_from[0])
            copy_peripheral(reader, scope);
        symbols_add(&reader->bases, scope->name, SYMBOL_ADDRESS, scope->base);
    } else {
        parse_property(reader, scope - 1, element);
    }
}

bool svd_read(struct symbols *symbols, const char *path)
{
    gzFile file = gzopen(path, "rb");
    if (!file)
        return false;
    struct reader reader = {.symbols = symbols};
    XML_Parser parser = XML_ParserCreate(NULL);
    XML_SetUserData(parser, &reader);
    XML_SetElementHandler(parser, on_start, on_end);
    XML_SetCharacterDataHandler(parser, on_text);
    for (int length = 1; length > 0;) {
        char piece[1 << 14];
        length = gzread(file, piece, sizeof piece);
        assert_int_equal(XML_Parse(parser, piece, length, length == 0), XML_STATUS_OK);
    }
    XML_ParserFree(parser);
    gzclose(file);
    free(reader.bases.items);
    return true;
}
