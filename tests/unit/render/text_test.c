#include "tests/unit/render/labels.h"

#include "server/render/text/paragraph.h"

#include <string.h>
#include <unicode/ustring.h>

#define PANEL "hink-e042a90"
#define BOX "'type': 'text', 'x': 10, 'y': 10, 'width': 380, 'height': 100, "

static struct drawing draw_name(const char *name, const char *members)
{
    struct label_content content = {.kind = LABEL_NO_PRICE, .store = TEST_STORE, .name = name};
    return draw_elements(&content, PANEL, 0, "{%s}", members);
}

/* Shapes and lays out text directly, so that a test can look at the glyphs. */
struct typesetter {
    struct glyphs *glyphs;
    struct shaper *shaper;
    struct text text;
    struct shaped_text shaped;
    struct paragraph paragraph;
};

static int open_typesetter(void **state)
{
    struct typesetter *typesetter = *state = xcalloc(1, sizeof *typesetter);
    typesetter->glyphs = glyphs_new();
    typesetter->shaper = shaper_new();
    return 0;
}

static int close_typesetter(void **state)
{
    struct typesetter *typesetter = *state;
    glyphs_free(typesetter->glyphs);
    shaper_free(typesetter->shaper);
    free(typesetter);
    return 0;
}

static void shape(struct typesetter *typesetter, const char *utf8)
{
    struct shaping_style style = {.font = {DEFAULT_FONT_FAMILY, WEIGHT_REGULAR, "SC"}};
    text_clear(&typesetter->text);
    text_add_utf8(&typesetter->text, utf8, strlen(utf8));
    shape_text(typesetter->shaper, typesetter->text.units, typesetter->text.length, &style,
               &typesetter->shaped);
    assert_int_equal(typesetter->shaped.missing, 0);
}

static void lay_out(struct typesetter *typesetter, const char *utf8, int width)
{
    UErrorCode status = U_ZERO_ERROR;
    shape(typesetter, utf8);
    struct paragraph_request request = {&typesetter->text,
                                        &typesetter->shaped,
                                        NULL,
                                        ubrk_open(UBRK_LINE, "en", NULL, 0, &status),
                                        width,
                                        1000,
                                        20,
                                        20,
                                        PARAGRAPH_MAX_LINES};
    assert_true(paragraph_fit(&typesetter->paragraph, typesetter->glyphs, &request));
    ubrk_close(request.breaker);
}

/* The characters of a line from left to right, for scripts that have one glyph for each. */
static void assert_line(struct typesetter *typesetter, int index, const UChar *expected)
{
    const struct line *line = &typesetter->paragraph.lines[index];
    UChar seen[100] = {0};
    for (int i = 0; i < line->count; i++) {
        for (int k = 0; k < typesetter->shaped.count; k++) {
            const struct shaped_glyph *shaped = &typesetter->shaped.glyphs[k];
            if (glyphs_get(typesetter->glyphs, shaped->font, shaped->id, 20) == line->glyphs[i].glyph)
                seen[i] = typesetter->text.units[shaped->cluster];
        }
    }
    assert_memory_equal(seen, expected, (u_strlen(expected) + 1) * sizeof *seen);
}

static void digits_keep_their_order_inside_hebrew(void **state)
{
    lay_out(*state, "\u05D0\u05D1 750 \u05D2\u05D3", 400);
    assert_line(*state, 0,
                u"\u05D3\u05D2"
                u"750"
                u"\u05D1\u05D0");
}

static void right_to_left_text_wraps_from_its_first_word(void **state)
{
    lay_out(*state, "\u05D0\u05D1\u05D2\u05D3 12 \u05D4\u05D6\u05D7\u05D8", 90);
    assert_line(*state, 0,
                u"12"
                u"\u05D3\u05D2\u05D1\u05D0");
    assert_line(*state, 1, u"\u05D8\u05D7\u05D6\u05D4");
}

static void arabic_letters_join(void **state)
{
    struct typesetter *typesetter = *state;
    shape(typesetter, "\u0647");
    uint32_t alone = typesetter->shaped.glyphs[0].id;
    shape(typesetter, "\u0647\u0647\u0647");
    const struct shaped_glyph *glyphs = typesetter->shaped.glyphs;
    assert_true(glyphs[0].id != alone && glyphs[1].id != glyphs[0].id && glyphs[2].id != glyphs[1].id);
}

static void chinese_breaks_anywhere_but_before_punctuation(void **state)
{
    lay_out(*state, "红茶绿豆，大米", 85);
    assert_line(*state, 0, u"红茶绿");
    assert_line(*state, 1, u"豆，大米");
}

static void thai_breaks_between_words_that_no_space_divides(void **state)
{
    lay_out(*state, "ปลาทอดกรอบ", 100);
    assert_line(*state, 0, u"ปลาทอด");
    assert_line(*state, 1, u"กรอบ");
}

static void many_scripts_have_a_font(void **state)
{
    shape(*state, "Čaj Ђак Ψωμί שלום خبز दूध পানি பால் ข้าว 牛奶 パン 우유 ყველი Հաց ዳቦ ₪₹₴ ½ ™ ★");
}

static void a_character_that_no_font_has_is_reported(void **state)
{
    (void)state;
    struct drawing drawing = draw_name("Tea \U0010FFFD", BOX "'text': '{name}'");
    assert_true(has_warning(&drawing, RENDER_MISSING_CHARACTER));
    assert_non_null(strstr(drawing.label->warnings[0].message, "U+10FFFD"));
    drawing_free(drawing);
}

static void a_products_braces_are_drawn_as_text(void **state)
{
    (void)state;
    assert_true(same_drawings(draw_name("{sku} {{x}} %s", BOX "'text': '{name}'"),
                              draw_name(NULL, BOX "'text': '{{sku}} {{{{x}}}} %s'")));
    assert_false(
        same_drawings(draw_name("{sku}", BOX "'text': '{name}'"), draw_name(NULL, BOX "'text': '{sku}'")));
}

static void white_space_and_control_characters_become_one_space(void **state)
{
    (void)state;
    assert_true(same_drawings(draw_name("  Rye \r\n\t\x01 bread ", BOX "'text': '{name}'"),
                              draw_name("Rye bread", BOX "'text': '{name}'")));
}

static void a_products_text_cannot_turn_a_number_round(void **state)
{
    (void)state;
    const char overriding[] = {'R', 'y', 'e', '\xE2', '\x80', '\xAE', '\0'};
    assert_true(same_drawings(draw_name(overriding, BOX "'text': '{name} 25'"),
                              draw_name("Rye", BOX "'text': '{name} 25'")));
}

static void a_part_with_an_empty_field_is_left_out(void **state)
{
    (void)state;
    assert_true(same_drawings(draw_name("Rye", BOX "'text': 'By {brand} · {name} · From {fields.origin}'"),
                              draw_name("Rye", BOX "'text': '{name}'")));
}

#define NARROW "'type': 'text', 'x': 0, 'y': 0, 'width': 100, 'height': 40, 'lines': 1, 'text': "

static void text_shrinks_then_drops_parts_then_ends_in_an_ellipsis(void **state)
{
    (void)state;
    assert_true(same_drawings(draw_name("Wholemeal rye", NARROW "'{name}', 'size': 16, 'min_size': 14"),
                              draw_name("Wholemeal rye", NARROW "'{name}', 'size': 14")));
    assert_true(same_drawings(draw_name("Rye", NARROW "'{name} · and a good deal more'"),
                              draw_name("Rye", NARROW "'{name}'")));
    assert_true(same_drawings(draw_name("HHHHHHHHHHHH", NARROW "'{name}'"),
                              draw_name("HHHHHHHH…", NARROW "'{name}'")));
}

static void text_starts_at_the_side_that_its_script_does(void **state)
{
    (void)state;
    struct drawing latin = draw_name("Rye", BOX "'text': '{name}'"),
                   hebrew = draw_name("לחם", BOX "'text': '{name}'");
    assert_in_range(inked_area(&latin, whole_of(&latin)).x, 10, 13);
    assert_in_range(inked_area(&hebrew, whole_of(&hebrew)).x, 350, 390);
    drawing_free(latin);
    drawing_free(hebrew);
}

static void following_text_moves_up_under_a_short_one(void **state)
{
    (void)state;
    struct label_content content = {.kind = LABEL_NO_PRICE, .store = TEST_STORE};
#define TWO_TEXTS                                                                                            \
    "{" BOX "'text': 'A'}, {'type': 'text', 'x': 10, 'width': 99, 'height': 20, 'text': 'B', %s}"
    assert_true(same_drawings(draw_elements(&content, PANEL, 0, TWO_TEXTS, "'y': 110, 'follows': true"),
                              draw_elements(&content, PANEL, 0, TWO_TEXTS, "'y': 29")));
}

static void random_text(uint64_t *seed, struct buffer *text)
{
    static const char *const pieces[] = {"j",    "W",    "fi", "Ǻ", " ",      " ",      "12,5", "שָׁלוֹם",
                                         "مُحَمَّد", "牛奶", "น้ำ", "कृ", "\u0301", "\u200B", "\xFF", "-"};
    for (uint32_t count = 1 + test_random_below(seed, test_random_below(seed, 20) ? 30 : 900); count > 0;
         count--)
        buffer_add_text(text, pieces[test_random_below(seed, COUNT_OF(pieces))]);
}

static void ink_never_leaves_its_box(void **state)
{
    (void)state;
    static const char *const aligns[] = {"left", "center", "right", "start"}, *const valigns[] = {
                                                                                  "top", "middle", "bottom"};
    uint64_t seed = 4;
    int drawn = 0, rounds = test_is_full() ? 5000 : 250;
    for (int round = 0; round < rounds; round++) {
        struct buffer name = {0};
        random_text(&seed, &name);
        struct rect box = {20, 20, 1 + test_random_below(&seed, 110), 1 + test_random_below(&seed, 110)};
        struct label_content content = {.kind = LABEL_NO_PRICE, .store = TEST_STORE, .name = name.data};
        int size = 6 + (int)test_random_below(&seed, 30), rotation = 90 * (int)test_random_below(&seed, 4);
        struct drawing drawing = draw_elements(
            &content, "hink-e0154a139", 0,
            "{'type': 'text', 'text': '{name}', 'x': 20, 'y': 20, 'width': %d, 'height': %d, 'size': %d,"
            " 'min_size': 6, 'rotation': %d, 'align': '%s', 'valign': '%s', 'strike': %s}",
            box.width, box.height, size, rotation, aligns[round % 4], valigns[round % 3],
            round % 5 ? "false" : "true");
        size_t inside = ink_count(&drawing, box, INK_BLACK);
        assert_int_equal(inside, ink_count(&drawing, whole_of(&drawing), INK_BLACK));
        drawn += inside > 0;
        drawing_free(drawing);
        buffer_free(&name);
    }
    assert_true(drawn > rounds * 3 / 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(digits_keep_their_order_inside_hebrew),
        cmocka_unit_test(right_to_left_text_wraps_from_its_first_word),
        cmocka_unit_test(arabic_letters_join),
        cmocka_unit_test(chinese_breaks_anywhere_but_before_punctuation),
        cmocka_unit_test(thai_breaks_between_words_that_no_space_divides),
        cmocka_unit_test(many_scripts_have_a_font),
        cmocka_unit_test(a_character_that_no_font_has_is_reported),
        cmocka_unit_test(a_products_braces_are_drawn_as_text),
        cmocka_unit_test(white_space_and_control_characters_become_one_space),
        cmocka_unit_test(a_products_text_cannot_turn_a_number_round),
        cmocka_unit_test(a_part_with_an_empty_field_is_left_out),
        cmocka_unit_test(text_shrinks_then_drops_parts_then_ends_in_an_ellipsis),
        cmocka_unit_test(text_starts_at_the_side_that_its_script_does),
        cmocka_unit_test(following_text_moves_up_under_a_short_one),
        cmocka_unit_test(ink_never_leaves_its_box),
    };
    return cmocka_run_group_tests(tests, open_typesetter, close_typesetter);
}
