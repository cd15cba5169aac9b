#include "server/catalog/book/cache.h"

#include <string.h>

#include "server/catalog/money.h"

enum {
    VERSION = 1, /* Raise it when the layout, or a rule of book.c or lows.c, changes. */
    MAX_DECIMALS = 4,
    USUAL_BYTES = 200,
    NUMBER_BYTES = 10, /* For 64 bits, at seven a byte. */
};

/* Far beyond the year 9999 and any count, and far from overflowing. */
#define MAX_NUMBER (INT64_C(1) << 56)

/* One set of functions both writes and reads, so that the two cannot disagree. Writing changes no value. */
struct codec {
    struct buffer *out; /* NULL when reading. */
    size_t written;
    const uint8_t *next;
    const uint8_t *end;
    bool failed;
};

/* The buffer is extended in large steps and cut back at the end, since a call for each number is slow. */
static char *room_for(struct codec *codec, size_t size)
{
    if (codec->written + size > codec->out->size)
        buffer_extend(codec->out, size + USUAL_BYTES);
    return codec->out->data + codec->written;
}

/* Seven bits a byte, lowest first, of the value plus one, so that NO_AMOUNT fits. */
static void number(struct codec *codec, int64_t *value, int64_t max)
{
    if (codec->out) {
        uint64_t rest = (uint64_t)*value + 1;
        uint8_t *next = (uint8_t *)room_for(codec, NUMBER_BYTES);
        for (; rest > 0x7F; rest >>= 7)
            *next++ = (uint8_t)(rest | 0x80);
        *next++ = (uint8_t)rest;
        codec->written = (size_t)(next - (uint8_t *)codec->out->data);
        return;
    }
    uint64_t bits = 0;
    bool continues = true;
    for (int shift = 0; continues && shift < 63 && codec->next < codec->end; shift += 7) {
        bits |= (uint64_t)(*codec->next & 0x7F) << shift;
        continues = *codec->next++ & 0x80;
    }
    codec->failed |= continues || bits > (uint64_t)max + 1;
    *value = codec->failed ? 0 : (int64_t)bits - 1;
}

/* For a value that is never negative. Returns what was read or written. */
static int64_t count(struct codec *codec, int64_t value, int64_t max)
{
    number(codec, &value, max);
    codec->failed |= value < 0;
    return value < 0 ? 0 : value;
}

static void natural(struct codec *codec, int64_t *value)
{
    *value = count(codec, *value, MAX_NUMBER);
}

static void amount(struct codec *codec, int64_t *value)
{
    number(codec, value, MONEY_MAX);
}

static void flag(struct codec *codec, bool *value)
{
    *value = count(codec, *value, 1);
}

static void text(struct codec *codec, char *value, size_t size)
{
    size_t length = (size_t)count(codec, codec->out ? (int64_t)strlen(value) : 0, (int64_t)size - 1);
    if (codec->out) {
        memcpy(room_for(codec, length), value, length);
        codec->written += length;
        return;
    }
    codec->failed |= length > (size_t)(codec->end - codec->next);
    if (codec->failed)
        length = 0;
    memcpy(value, codec->next, length);
    value[length] = '\0';
    codec->next += length;
}

static void own_unit_price(struct codec *codec, struct own_unit_price *unit)
{
    amount(codec, &unit->amount);
    if (unit->amount == NO_AMOUNT)
        return;
    amount(codec, &unit->price);
    text(codec, unit->per, sizeof unit->per);
}

static void entry(struct codec *codec, struct price_entry *entry)
{
    natural(codec, &entry->number);
    natural(codec, &entry->stated_at);
    natural(codec, &entry->starts);
    natural(codec, &entry->ends);
    entry->kind = (enum entry_kind)count(codec, entry->kind, ENTRY_MULTI_BUY);
    entry->scope = (enum price_scope)count(codec, entry->scope, SCOPE_CHAIN);
    amount(codec, &entry->terms.amount);
    natural(codec, &entry->promotion);
    natural(codec, &entry->continues);
    natural(codec, &entry->continues_from);
    if (entry->kind != ENTRY_PRICE) {
        flag(codec, &entry->hides_chain);
        flag(codec, &entry->terms.is_markdown);
        entry->terms.quantity = count(codec, entry->terms.quantity, MAX_MULTI_BUY_QUANTITY);
        entry->terms.pay_for = count(codec, entry->terms.pay_for, MAX_MULTI_BUY_QUANTITY);
        text(codec, entry->terms.condition, sizeof entry->terms.condition);
        text(codec, entry->list, sizeof entry->list);
    }
    /* The rest is of no more use once a regular price has started, and most entries are those. */
    if (!count(codec, entry->kind != ENTRY_PRICE || !entry->has_started, 1))
        return;
    natural(codec, &entry->update);
    text(codec, entry->author, sizeof entry->author);
    own_unit_price(codec, &entry->own.unit);
    amount(codec, &entry->own.prior_price);
}

static void past_price(struct codec *codec, struct past_price *past)
{
    amount(codec, &past->amount);
    if (past->amount != NO_AMOUNT)
        natural(codec, &past->until);
}

static void period(struct codec *codec, struct price_period *period)
{
    amount(codec, &period->price);
    flag(codec, &period->is_offer);
    flag(codec, &period->is_markdown);
    flag(codec, &period->counts);
    amount(codec, &period->own_prior_price);
    for (int kind = 0; kind < LOW_KINDS; kind++) {
        past_price(codec, &period->low[kind]);
        past_price(codec, &period->campaign_low[kind]);
    }
}

static void lows(struct codec *codec, struct lows *lows)
{
    period(codec, &lows->present);
    if (!lows->present.counts)
        period(codec, &lows->paused);
    amount(codec, &lows->regular);
    amount(codec, &lows->card_price);
    flag(codec, &lows->card_price_counts);
    for (struct past_prices *past = lows->past; past < lows->past + LOW_KINDS; past++) {
        past->count = (size_t)count(codec, (int64_t)past->count, MAX_PAST_PRICES);
        if (!codec->out)
            memset(past->items, 0, past->count * sizeof *past->items);
        for (size_t i = 0; i < past->count; i++)
            past_price(codec, &past->items[i]);
    }
}

static void all_but_entries(struct codec *codec, struct price_book *book)
{
    codec->failed |= count(codec, VERSION, MAX_NUMBER) != VERSION;
    natural(codec, &book->at);
    natural(codec, &book->next_number);
    book->decimals = (int)count(codec, book->decimals, MAX_DECIMALS);
    own_unit_price(codec, &book->own_unit_price);
    lows(codec, &book->lows);
}

void book_cache_write(const struct price_book *book, struct buffer *out)
{
    struct codec codec = {.out = out, .written = out->size};
    all_but_entries(&codec, (struct price_book *)book);
    count(&codec, (int64_t)book->count, MAX_NUMBER);
    for (size_t i = 0; i < book->count; i++)
        entry(&codec, &book->entries[i]);
    buffer_truncate(out, codec.written);
}

bool book_cache_read(struct price_book *book, const void *bytes, size_t size)
{
    book_init(book, 0);
    if (size == 0)
        return false;
    struct codec codec = {.next = bytes, .end = (const uint8_t *)bytes + size};
    all_but_entries(&codec, book);
    for (int64_t left = count(&codec, 0, (int64_t)size); left > 0 && !codec.failed; left--) {
        struct price_entry read = {.decimals = book->decimals, .own = no_reference_prices};
        entry(&codec, &read);
        book_add(book, &read);
    }
    if (codec.failed || codec.next != codec.end) {
        book_free(book);
        return false;
    }
    book_resume(book);
    return true;
}
