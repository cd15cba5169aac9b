/* Draws price elements. With raised cents, a price has up to four pieces around the whole units:
 *
 *     €  4 99        4 99
 *          . /kg       , €/kg
 *
 * Heights come from the digit zero and all digits are equally wide, so a new price of as many digits keeps
 * its size and place. The fractions of `size` in this file are the design's proportions. */
#include "server/render/canvas.h"

#include <string.h>

enum piece_name {
    PIECE_BEFORE, /* What stands left of the number. */
    PIECE_WHOLE,
    PIECE_CENTS,
    PIECE_MARK,
    PIECE_AFTER,
    PIECE_ZERO, /* Only measured. */
    PIECE_COUNT,
};

enum {
    PIECE_MAX_GLYPHS = MONEY_MAX_UNITS
};

struct price_piece {
    struct shaped_glyph shaped[PIECE_MAX_GLYPHS];
    int count;
    struct line_glyph glyph_buffer[PIECE_MAX_GLYPHS];
    struct line line;
    int x, y; /* From the start of the whole units' baseline, and in the end from the price's left edge. */
};

struct price {
    struct canvas *canvas;
    struct shaping_style style;
    struct price_piece pieces[PIECE_COUNT];
    bool raised;
    int digit_height;
    struct rect extent;
};

struct amount {
    int64_t units;
    unsigned decimals;
    const struct label_measure *per;
};

static bool amount_of(const struct label_content *content, enum price_value value, struct amount *amount)
{
    static const struct label_measure none;
    if (value == VALUE_PRIOR_PRICE)
        *amount = (struct amount){content->prior_price, content->store.decimals, &none};
    else if (value == VALUE_UNIT_PRICE)
        *amount = (struct amount){content->unit_price.amount, content->unit_price.decimals,
                                  &content->unit_price.per};
    else if (value == VALUE_CARD_PRICE)
        *amount = (struct amount){content->card_price, content->store.decimals, &content->loose};
    else
        *amount = (struct amount){content->price, content->store.decimals, &content->loose};
    return content->kind == LABEL_PRODUCT && (value != VALUE_PRIOR_PRICE || content->prior_price) &&
           (value != VALUE_UNIT_PRICE || content->unit_price.per.unit) &&
           (value != VALUE_CARD_PRICE || content->has_card_price);
}

static bool shape_piece(struct price *price, enum piece_name name, const UChar *units, int length)
{
    struct price_piece *piece = &price->pieces[name];
    struct shaped_text *shaped = &price->canvas->context->shaped;
    piece->count = 0;
    if (length == 0)
        return true;
    canvas_shape(price->canvas, units, length, &price->style, shaped);
    if (shaped->missing || shaped->count > PIECE_MAX_GLYPHS)
        return false;
    piece->count = shaped->count;
    memcpy(piece->shaped, shaped->glyphs, piece->count * sizeof *piece->shaped);
    return true;
}

static bool shape_span(struct price *price, enum piece_name name, const struct money_text *money, int start,
                       int end)
{
    return shape_piece(price, name, money->units + start, end - start);
}

static bool shape_side(struct price *price, enum piece_name name, const struct money_text *money,
                       bool has_symbol, const struct label_measure *per)
{
    struct render_context *context = price->canvas->context;
    struct text *text = &context->text;
    text_clear(text);
    if (has_symbol)
        text_add(text, money->units + money->symbol.start, money->symbol.end - money->symbol.start);
    if (per && per->unit) {
        text_add(text, u"/", 1);
        format_measure(context->formats, per, text);
    }
    return shape_piece(price, name, text->units, text->length);
}

static bool shape_price(struct price *price, const struct amount *amount)
{
    struct formats *formats = price->canvas->context->formats;
    struct money_text money;
    if (!format_money(formats, amount->units, amount->decimals, &money))
        return false;
    int whole_end = price->raised ? money.whole.end : money.fraction.end;
    int cents_start = price->raised ? money.fraction.start : money.fraction.end;
    if (!shape_piece(price, PIECE_ZERO, formats->digits, formats->digits_length / 10) ||
        !shape_span(price, PIECE_WHOLE, &money, money.whole.start, whole_end) ||
        !shape_span(price, PIECE_MARK, &money, whole_end, cents_start) ||
        !shape_span(price, PIECE_CENTS, &money, cents_start, money.fraction.end))
        return false;
    /* The measure is read last, which from right to left is on the left. */
    bool reversed = formats->right_to_left;
    return shape_side(price, PIECE_BEFORE, &money, money.symbol_on_left, reversed ? amount->per : NULL) &&
           shape_side(price, PIECE_AFTER, &money, !money.symbol_on_left, reversed ? NULL : amount->per);
}

/* The small pieces stop shrinking at 9 and 10 pixels, to stay legible. */
static int cents_size(int size)
{
    return max_int(size * 9 / 16, min_int(size, 9));
}

static int side_size(const struct price *price, int size)
{
    return max_int(price->raised ? size * 5 / 16 : size * 5 / 8, min_int(size, 10));
}

static struct price_piece *lay_out_piece(struct price *price, enum piece_name name, int size)
{
    struct price_piece *piece = &price->pieces[name];
    piece->line =
        line_lay_out(price->canvas->context->glyphs, piece->shaped, piece->count, size, piece->glyph_buffer);
    piece->x = piece->y = 0;
    return piece;
}

static int digit_height(struct price *price, int size)
{
    /* At least two thirds of the size, since Arabic's zero is only a dot. */
    return max_int(-lay_out_piece(price, PIECE_ZERO, size)->line.ink.y, size * 2 / 3);
}

/* Puts what follows the number under the cents, or after them where it would touch them. */
static void place_after(struct price *price, int gap)
{
    const struct price_piece *cents = &price->pieces[PIECE_CENTS], *mark = &price->pieces[PIECE_MARK];
    struct price_piece *after = &price->pieces[PIECE_AFTER];
    int cents_end = cents->x + cents->line.width;
    if (after->count == 0)
        return;
    if (cents->count == 0 || after->line.ink.y <= cents->y + 1)
        after->x = cents_end + gap;
    else
        after->x = max_int(mark->x + mark->line.width + gap / 2, cents_end - after->line.width);
}

static void arrange(struct price *price, int size)
{
    int small = cents_size(size), side = side_size(price, size), gap = max_int(1, size / 20);
    price->digit_height = digit_height(price, size);
    const struct price_piece *whole = lay_out_piece(price, PIECE_WHOLE, size);
    struct price_piece *cents = lay_out_piece(price, PIECE_CENTS, small),
                       *mark = lay_out_piece(price, PIECE_MARK, small);
    cents->x = mark->x = whole->line.width;
    cents->y = digit_height(price, small) - price->digit_height;
    lay_out_piece(price, PIECE_AFTER, side);
    place_after(price, gap);

    bool lone_sign = price->pieces[PIECE_BEFORE].count == 1 && price->raised;
    struct price_piece *before = lay_out_piece(price, PIECE_BEFORE, lone_sign ? size * 7 / 16 + 1 : side);
    if (before->count)
        before->x = -before->line.width - gap;
    if (lone_sign)
        before->y = -before->line.ink.y - price->digit_height;

    /* Round digits reach slightly past the digit height. Always leave room for that, so that the extent does
     * not depend on which digits there are. */
    int overshoot = size / 64 + 1;
    price->extent =
        (struct rect){0, -price->digit_height - overshoot, 1, price->digit_height + 2 * overshoot};
    for (int name = 0; name < PIECE_ZERO; name++) {
        const struct price_piece *piece = &price->pieces[name];
        struct rect ink = piece->line.ink;
        price->extent = rect_union(price->extent,
                                   (struct rect){piece->x, piece->y + ink.y, piece->line.width, ink.height});
    }
}

/* Finds the largest size, down to the element's min_size, at which the price fits its box. */
static bool fit(struct price *price, const struct element *element, int *size)
{
    const struct frame *frame = &price->canvas->frame;
    int tallest = frame->height * 4 / 3; /* Digits are about three quarters of an em. */
    *size = max_int(element->size ? min_int(element->size, tallest) : tallest * 7 / 8, element->min_size);
    for (;; *size = next_smaller_size(*size, element->min_size)) {
        if (*size > 2 * tallest)
            return false;
        arrange(price, *size);
        if (price->extent.width <= frame->width && price->extent.height <= frame->height)
            return true;
        if (*size <= element->min_size)
            return false;
    }
}

/* A large 1 leaves a gap in a cell as wide as a 0. So narrow the cells of the whole units and move them
 * towards the cents. The price's extent stays the same. */
static void tighten_digits(struct price *price, int size)
{
    struct price_piece *whole = &price->pieces[PIECE_WHOLE];
    int width = whole->line.width;
    for (int i = 0; i < whole->count; i++) {
        struct shaped_glyph *digit = &whole->shaped[i];
        const struct glyph *glyph = glyphs_get(price->canvas->context->glyphs, digit->font, digit->id, size);
        digit->cell = min_int(digit->cell, (glyph->ink.width + size / 7) * digit->font->units_per_em / size);
    }
    lay_out_piece(price, PIECE_WHOLE, size);
    whole->x = width - whole->line.width;
    price->pieces[PIECE_BEFORE].x += whole->x;
}

void draw_price(struct canvas *canvas, const struct element *element)
{
    struct amount amount;
    if (!amount_of(canvas->binding.content, element->value, &amount))
        return;
    static const unsigned traits[] = {[VALUE_PRICE] = TRAIT_IS_PRICE,
                                      [VALUE_PRIOR_PRICE] = TRAIT_IS_PRIOR_PRICE,
                                      [VALUE_CARD_PRICE] = TRAIT_IS_CARD_PRICE};
    canvas->drawn_traits |= traits[element->value];
    struct price price = {
        .canvas = canvas, .style = canvas_style(canvas, element), .raised = !element->level_cents};
    price.style.tabular = true;
    int size;
    if (!shape_price(&price, &amount)) {
        canvas_report(canvas, RENDER_PRICE_DOES_NOT_FIT,
                      "the price cannot be written with the installed fonts");
        return;
    }
    if (!fit(&price, element, &size)) {
        canvas_report(canvas, RENDER_PRICE_DOES_NOT_FIT,
                      "the price does not fit the template's \"%s\", %d x %d pixels, even at size %d",
                      element->id, canvas->frame.width, canvas->frame.height, element->min_size);
        return;
    }

    if (price.raised)
        tighten_digits(&price, size);
    struct rect extent = price.extent;
    int x = aligned_offset(element->align, price.style.right_to_left, canvas->frame.width - extent.width) -
            extent.x;
    int y = aligned_offset(element->valign, false, canvas->frame.height - extent.height) - extent.y;
    canvas_claim(canvas, rect_moved(extent, x, y), PROTECT_AMOUNT);
    for (int name = 0; name < PIECE_ZERO; name++)
        canvas_line(canvas, &price.pieces[name].line, x + price.pieces[name].x, y + price.pieces[name].y,
                    true);
    if (element->strike)
        canvas_strike(canvas,
                      (struct rect){x + extent.x, y - price.digit_height, extent.width, price.digit_height});

    if (price.pieces[PIECE_CENTS].count)
        canvas_hint_digits(canvas, &price.style, cents_size(size));
    canvas_hint_digits(canvas, &price.style, size);
}
