#include "server/render/text/paragraph.h"

#include <string.h>

struct fitting {
    const struct paragraph_request *request;
    struct glyphs *cache;
    struct paragraph *paragraph;
    bool breaks_found;
    bool may_break_before[TEXT_MAX_UNITS + 1];
    int size, width;
    int used; /* Entries of the paragraph's glyph_buffer. */
};

int next_smaller_size(int size, int min_size)
{
    return max_int(min_size, size - max_int(1, size / 8));
}

/* Most texts fit on one line, and never need this. */
static void find_breaks(struct fitting *fitting)
{
    const struct paragraph_request *request = fitting->request;
    UErrorCode status = U_ZERO_ERROR;
    fitting->breaks_found = true;
    if (!request->breaker)
        return;
    ubrk_setText(request->breaker, request->text->units, request->text->length, &status);
    for (int at = ubrk_next(request->breaker); at != UBRK_DONE; at = ubrk_next(request->breaker))
        fitting->may_break_before[at] = true;
}

static bool starts_cluster(const struct fitting *fitting, int at)
{
    const struct shaped_glyph *glyphs = fitting->request->shaped->glyphs;
    return glyphs[at].cluster != glyphs[at - 1].cluster;
}

/* Invisible characters have no glyph, so a word may start a little before its first one. */
static bool starts_word(struct fitting *fitting, int at)
{
    const struct shaped_glyph *glyphs = fitting->request->shaped->glyphs;
    if (!fitting->breaks_found)
        find_breaks(fitting);
    for (int unit = glyphs[at].cluster; unit > glyphs[at - 1].cluster; unit--)
        if (fitting->may_break_before[unit])
            return true;
    return false;
}

static bool is_space(const struct fitting *fitting, int at)
{
    return fitting->request->text->units[fitting->request->shaped->glyphs[at].cluster] == ' ';
}

/* The first glyph from `start` on that would pass the width; spaces may hang over. */
static int first_past(const struct fitting *fitting, int start)
{
    const struct shaped_text *shaped = fitting->request->shaped;
    int at = start;
    for (int x = 0; at < shaped->count; at++) {
        x += line_advance(fitting->cache, &shaped->glyphs[at], fitting->size);
        if (x > fitting->width && !is_space(fitting, at))
            break;
    }
    return at;
}

/* Lays out glyphs `start` to `end` as the next line. False if it is too wide. */
static bool lay_out_line(struct fitting *fitting, int start, int end, const struct shaped_glyph *ellipsis)
{
    const struct shaped_text *shaped = fitting->request->shaped;
    struct shaped_glyph glyphs[TEXT_MAX_GLYPHS + 1];
    while (end > start && is_space(fitting, end - 1))
        end--;
    int count = end - start;
    memcpy(glyphs, shaped->glyphs + start, count * sizeof *glyphs);
    if (ellipsis) {
        glyphs[count] = *ellipsis;
        glyphs[count++].level = shaped->right_to_left;
    }
    if (count > TEXT_MAX_GLYPHS)
        return false;
    struct paragraph *paragraph = fitting->paragraph;
    struct line line =
        line_lay_out(fitting->cache, glyphs, count, fitting->size, paragraph->glyph_buffer + fitting->used);
    paragraph->lines[paragraph->line_count] = line;
    return line.width <= fitting->width;
}

/* Lays out the longest line that fits, ending before a word or, unless `between_words`, before any character.
 * Returns its end, or `start` if nothing fits. */
static int lay_out_longest(struct fitting *fitting, int start, bool between_words,
                           const struct shaped_glyph *ellipsis)
{
    const struct shaped_text *shaped = fitting->request->shaped;
    for (int end = first_past(fitting, start); end > start; end--) {
        if (end < shaped->count &&
            !(between_words ? starts_word(fitting, end) : starts_cluster(fitting, end)))
            continue;
        if (lay_out_line(fitting, start, end, ellipsis))
            return end;
    }
    return start;
}

/* Puts the line below the others; false if the box is too low. Lines are about 1.2 times the size apart
 * (15/16 above the baseline and 1/4 below), or more where their ink would touch. */
static bool stack_line(struct fitting *fitting)
{
    struct paragraph *paragraph = fitting->paragraph;
    const struct line *line = &paragraph->lines[paragraph->line_count];
    int ascent = (fitting->size * 15 + 8) / 16, descent = (fitting->size + 2) / 4;
    int baseline = max_int(ascent, -line->ink.y);
    if (paragraph->line_count > 0) {
        const struct rect *above = &line[-1].ink;
        baseline = paragraph->baselines[paragraph->line_count - 1] +
                   max_int(ascent + descent, above->y + above->height + 1 - line->ink.y);
    }
    int bottom = baseline + max_int(descent, line->ink.y + line->ink.height);
    if (bottom > fitting->request->height)
        return false;
    paragraph->baselines[paragraph->line_count++] = baseline;
    paragraph->height = bottom;
    fitting->used += line->count;
    return true;
}

/* Lays out the last line again, with as much of the remaining text as leaves room for the ellipsis. */
static bool cut_short(struct fitting *fitting, const int *starts)
{
    struct paragraph *paragraph = fitting->paragraph;
    while (paragraph->line_count > 0) {
        int start = starts[--paragraph->line_count];
        fitting->used -= paragraph->lines[paragraph->line_count].count;
        if (lay_out_longest(fitting, start, false, fitting->request->ellipsis) > start && stack_line(fitting))
            return true;
    }
    return false;
}

static bool fit_at(struct fitting *fitting, int size, bool may_cut)
{
    const struct paragraph_request *request = fitting->request;
    struct paragraph *paragraph = fitting->paragraph;
    int starts[PARAGRAPH_MAX_LINES], start = 0;
    fitting->size = paragraph->size = size;
    fitting->used = paragraph->line_count = paragraph->height = 0;

    while (start < request->shaped->count && paragraph->line_count < request->max_lines) {
        int end = lay_out_longest(fitting, start, true, NULL);
        if (end == start && may_cut)
            end = lay_out_longest(fitting, start, false, NULL);
        starts[paragraph->line_count] = start;
        if (end == start || !stack_line(fitting))
            break;
        start = end;
    }
    if (start == request->shaped->count && !request->text->overflowed && !request->shaped->overflowed)
        return true;
    return may_cut && cut_short(fitting, starts);
}

/* Narrows the lines for as long as that adds none, so that the last is not left with a single word. */
static void balance(struct fitting *fitting)
{
    int lines = fitting->paragraph->line_count, enough = fitting->width, too_little = enough / 2;
    if (lines < 2)
        return;
    while (enough - too_little > fitting->size) {
        fitting->width = (enough + too_little) / 2;
        if (fit_at(fitting, fitting->size, false) && fitting->paragraph->line_count == lines)
            enough = fitting->width;
        else
            too_little = fitting->width;
    }
    fitting->width = enough;
    fit_at(fitting, fitting->size, false);
}

/* Avoids rasterising at sizes that cannot fit. Hinting narrows text by less than a quarter. */
static bool is_far_too_large(const struct paragraph_request *request, int size)
{
    int lines = min_int(request->max_lines, request->height / size);
    return request->shaped->ems * size * 3 / 4 > request->width * lines;
}

bool paragraph_fit(struct paragraph *paragraph, struct glyphs *cache, const struct paragraph_request *request)
{
    struct fitting fitting = {
        .request = request, .cache = cache, .paragraph = paragraph, .width = request->width};
    /* Nothing larger than the box is worth drawing to find that out. */
    int size = max_int(min_int(request->size, request->height), SMALLEST_TEXT_SIZE);
    for (;; size = next_smaller_size(size, request->min_size)) {
        if (!is_far_too_large(request, size) && fit_at(&fitting, size, false)) {
            /* Text without an ellipsis holds amounts, whose lines must not move when their digits change. */
            if (request->ellipsis)
                balance(&fitting);
            return true;
        }
        if (size <= request->min_size)
            break;
    }
    /* Text that may be cut may also shrink below min_size, if the box is too low for even one line. */
    for (; request->ellipsis; size = next_smaller_size(size, SMALLEST_TEXT_SIZE)) {
        if (fit_at(&fitting, size, true))
            return true;
        if (size == SMALLEST_TEXT_SIZE)
            break;
    }
    return false;
}
