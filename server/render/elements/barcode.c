/* Draws barcode and QR elements. A module is a code's narrowest bar or smallest square. */
#include "server/render/canvas.h"

#include <unicode/ustring.h>

enum {
    /* Pixels a module. On these panels one is below GS1's narrowest bar, and four are above its widest. */
    MIN_MODULE = 2,
    MAX_BAR_MODULE = 3,
    MIN_BAR_HEIGHT = 8,                      /* Pixels. Lower bars are not drawn. */
    MIN_QR_SIDE = (21 + 2 * 4) * MIN_MODULE, /* The smallest QR code and its quiet zones. */
    MIN_HEIGHT_WITH_DIGITS = 28, /* Pixels. Below this, digits would leave too little for the bars. */
};

struct code {
    struct symbol symbol;
    int module;
};

static bool is_bars(const struct symbol *symbol)
{
    return symbol->modules->height == 1;
}

static int modules_across(const struct symbol *symbol)
{
    return symbol->quiet_left + symbol->modules->width + symbol->quiet_right;
}

static int modules_down(const struct symbol *symbol)
{
    return symbol->modules->height + 2 * symbol->quiet_above;
}

static bool try_symbology(const struct frame *frame, enum symbology symbology, const char *text,
                          struct code *code)
{
    struct symbol *symbol = &code->symbol;
    /* Skip a QR code that cannot fit, since encoding one takes as long as the rest of a label. */
    if (symbology == SYMBOLOGY_QR && min_int(frame->width, frame->height) < MIN_QR_SIDE)
        return false;
    if (!symbols_encode(symbology, text, symbol))
        return false;
    int by_height = is_bars(symbol) ? (frame->height >= MIN_BAR_HEIGHT ? MAX_BAR_MODULE : 0)
                                    : frame->height / modules_down(symbol);
    code->module = min_int(frame->width / modules_across(symbol), by_height);
    if (code->module >= MIN_MODULE)
        return true;
    free(symbol->modules);
    return false;
}

static bool choose_code(struct canvas *canvas, const struct element *element, const char *text,
                        struct code *code)
{
    const struct frame *frame = &canvas->frame;
    if (element->symbology != SYMBOLOGY_AUTO && try_symbology(frame, element->symbology, text, code))
        return true;
    if (!try_symbology(frame, symbols_bars_for(text), text, code) &&
        !try_symbology(frame, SYMBOLOGY_QR, text, code) &&
        !try_symbology(frame, SYMBOLOGY_DATAMATRIX, text, code))
        return false;
    if (element->symbology != SYMBOLOGY_AUTO)
        canvas_report(
            canvas, RENDER_BARCODE_CHANGED,
            "the template's \"%s\" is drawn in another symbology: its own cannot carry %s in that box",
            element->id, text);
    return true;
}

static void draw_modules(struct canvas *canvas, const struct code *code, int left, int top, int row_height)
{
    const struct glyph_mask *modules = code->symbol.modules;
    for (int y = 0; y < modules->height; y++)
        for (int x = 0; x < modules->width; x++)
            if (mask_bit(modules, x, y))
                canvas_fill(
                    canvas,
                    (struct rect){left + x * code->module, top + y * row_height, code->module, row_height},
                    INK_BLACK);
}

/* Writes the code's text along the bottom of the bars' area, and returns the height that it took. */
static int draw_digits(struct canvas *canvas, struct rect bars)
{
    struct render_context *context = canvas->context;
    struct shaping_style style =
        canvas_style(canvas, &(struct element){.font = DEFAULT_FONT_FAMILY, .weight = WEIGHT_MEDIUM});
    /* A quarter of the height, but legible (11 pixels) and no larger than ordinary text (18). */
    int size = min_int(max_int(bars.height / 4, 11), 18);
    canvas_shape(canvas, context->text.units, context->text.length, &style, &context->shaped);
    struct line line = line_lay_out(context->glyphs, context->shaped.glyphs, context->shaped.count, size,
                                    context->paragraph.glyph_buffer);
    if (line.width > bars.width)
        return 0;
    canvas_line(canvas, &line, bars.x + (bars.width - line.width) / 2,
                bars.y + bars.height - line.ink.y - line.ink.height, false);
    return line.ink.height + (size + 2) / 4;
}

static void draw_code(struct canvas *canvas, const struct element *element, const struct code *code)
{
    const struct symbol *symbol = &code->symbol;
    struct rect area = {.width = modules_across(symbol) * code->module,
                        .height =
                            is_bars(symbol) ? canvas->frame.height : modules_down(symbol) * code->module};
    area.x = aligned_offset(element->align, canvas->context->formats->right_to_left,
                            canvas->frame.width - area.width);
    area.y = aligned_offset(element->valign, false, canvas->frame.height - area.height);
    canvas_claim(canvas, area, PROTECT_TEXT);
    canvas_fill(canvas, area, INK_WHITE);

    int left = area.x + symbol->quiet_left * code->module;
    int row_height = is_bars(symbol) ? area.height : code->module;
    if (is_bars(symbol) && element->digits && area.height >= MIN_HEIGHT_WITH_DIGITS)
        row_height -= draw_digits(
            canvas, (struct rect){left, area.y, symbol->modules->width * code->module, area.height});
    draw_modules(canvas, code, left, area.y + symbol->quiet_above * code->module, row_height);
}

/* Leaves out the invisible marks that steer the direction and the breaking of lines. */
static bool plain_utf8(const struct text *text, char *utf8, int capacity)
{
    UChar plain[TEXT_MAX_UNITS];
    int length = 0;
    for (int i = 0; i < text->length; i++)
        if (!u_strchr(u"\u200E\u200F\u2060\u2068\u2069", text->units[i]))
            plain[length++] = text->units[i];
    UErrorCode status = U_ZERO_ERROR;
    u_strToUTF8(utf8, capacity, NULL, plain, length, &status);
    return status == U_ZERO_ERROR && !text->overflowed;
}

void draw_barcode(struct canvas *canvas, const struct element *element)
{
    struct text *text = &canvas->context->text;
    char utf8[3 * TEXT_MAX_UNITS + 1]; /* A UTF-16 unit takes at most three bytes. */
    struct code code;
    pattern_fill(&canvas->binding, element->text, text);
    if (text->length == 0)
        return;
    if (!plain_utf8(text, utf8, sizeof utf8) || !choose_code(canvas, element, utf8, &code)) {
        canvas_report(canvas, RENDER_LEFT_OUT,
                      "the template's \"%s\" is left out: no code for its text fits at %d pixels a module",
                      element->id, MIN_MODULE);
        return;
    }
    draw_code(canvas, element, &code);
    free(code.symbol.modules);
}
