#include "tests/unit/render/labels.h"

#include <string.h>

#define PLACE "'x': 0, 'y': 0, 'width': 10, 'height': 10"

static const struct label_content nothing = {.kind = LABEL_UNLINKED};

static void assert_refused(json_t *document, enum error_kind kind, const char *expected)
{
    struct error error;
    assert_null(label_template_parse(document, NULL, &error));
    if (strncmp(error.message, expected, strlen(expected)) != 0)
        fail_msg("expected \"%s\" but got \"%s\"", expected, error.message);
    assert_int_equal(error.kind, kind);
    json_decref(document);
}

static json_t *template_of(json_t *elements)
{
    return json_pack("{s:[{s:i, s:i, s:o}]}", "layouts", "width", 100, "height", 50, "elements", elements);
}

static void errors_say_where_in_the_template_they_lie(void **state)
{
    (void)state;
    struct error error;
    json_t *document = template_of(quoted_json("[{'type': 'line', " PLACE "}, "
                                               "{'type': 'price', 'font': 'No Such Sans', " PLACE "}]"));
    assert_null(label_template_parse(document, NULL, &error));
    assert_int_equal(error_entry_of(&error, "layouts")->index, 0);
    assert_int_equal(error_entry_of(&error, "elements")->index, 1);
    assert_string_equal(error.field, "font");
    json_decref(document);

    document = quoted_json("{'layouts': [{'elements[3]': 1}]}");
    assert_null(label_template_parse(document, NULL, &error));
    assert_ptr_equal(strstr(error.message, "layouts[0].elements[3]: unknown field"), error.message);
    assert_int_equal(error_entry_of(&error, "layouts")->index, 0);
    assert_null(error_entry_of(&error, "elements"));
    json_decref(document);
}

static void errors_name_the_element_and_the_cause(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"7", ": must be an object"},
        {"{'type': 'circle'}", ": type: "},
        {"{'type': 'box', 'id': 'frame', 'colour': 'red', " PLACE "}", " (frame): colour: "},
        {"{'type': 'box', 'ink': 'green', " PLACE "}", " (box): ink: "},
        {"{'type': 'box', 'x': 95, 'y': 0, 'width': 10, 'height': 10}", " (box): width: the box ends at 105"},
        {"{'type': 'box', 'x': 0, 'y': 45, 'width': 10, 'height': 10}", " (box): height: the box ends at 55"},
        {"{'type': 'box', 'x': 0.5, 'y': 0, 'width': 10, 'height': 10}", " (box): x: "},
        {"{'type': 'box', 'rotation': 45, " PLACE "}", " (box): rotation: must be 0, 90, 180 or 270"},
        {"{'type': 'box', 'when': ['sunny'], " PLACE "}", " (box): when: \"sunny\" is not"},
        {"{'type': 'text', " PLACE "}", " (text): text: "},
        {"{'type': 'text', 'text': '{nmae}', " PLACE "}", " (text): text: there is no field {nmae}"},
        {"{'type': 'text', 'text': '{name', " PLACE "}", " (text): text: a brace has no partner"},
        {"{'type': 'text', 'text': 'a}', " PLACE "}", " (text): text: a brace has no partner"},
        {"{'type': 'text', 'text': 'a', 'size': 10, 'min_size': 11, " PLACE "}", " (text): min_size: "},
        {"{'type': 'price', 'font': 'No Such Sans', " PLACE "}",
         " (price): font: \"No Such Sans\" is not installed"},
        {"{'type': 'barcode', 'ink': 'red', " PLACE "}", " (barcode): ink: "},
        {"{'type': 'picture', 'asset': 'logo', " PLACE "}", " (picture): asset: there is no asset \"logo\""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *expected = xasprintf("layouts[0].elements[1]%s", cases[i][1]);
        assert_refused(template_of(json_pack("[oo]", quoted_json("{'type': 'line', " PLACE "}"),
                                             quoted_json(cases[i][0]))),
                       ERROR_INVALID, expected);
        free(expected);
    }
    assert_refused(json_array(), ERROR_INVALID, "a template must be a JSON object");
    assert_refused(quoted_json("{'layouts': []}"), ERROR_INVALID, "layouts: there must be at least one");
    assert_refused(quoted_json("{'layouts': [{'width': 20, 'height': 20, 'elements': []}, {'width': 20, "
                               "'height': 20, 'elements': []}]}"),
                   ERROR_INVALID, "layouts[1].width: layouts[0] already has");
}

static json_t *copies(const char *element, int count)
{
    json_t *array = json_array();
    while (count--)
        json_array_append_new(array, quoted_json(element));
    return array;
}

static void limits_are_stated_in_the_refusal(void **state)
{
    (void)state;
    json_t *fullest = template_of(copies("{'type': 'box', " PLACE "}", LAYOUT_MAX_ELEMENTS));
    struct label_template *template = label_template_parse(fullest, NULL, NULL);
    assert_non_null(template);
    struct drawing drawing = draw_with(template, &nothing, "bwr-2in9", 0);
    assert_true(drawing.label->visible == UINT64_MAX);
    drawing_free(drawing);
    label_template_release(template);
    json_decref(fullest);

    assert_refused(template_of(copies("{}", LAYOUT_MAX_ELEMENTS + 1)), ERROR_TOO_LARGE,
                   "layouts[0].elements: at most 64");
    assert_refused(json_pack("{s:o}", "layouts", copies("{}", TEMPLATE_MAX_LAYOUTS + 1)), ERROR_TOO_LARGE,
                   "layouts: at most 32");
    assert_refused(template_of(copies("{'type': 'box', " PLACE "}", 6000)), ERROR_TOO_LARGE,
                   "a template may have at most 256 KiB");
}

static void the_nearest_layout_is_stretched_to_the_panel(void **state)
{
    (void)state;
    json_t *document = quoted_json("{'layouts': [{'width': 100, 'height': 200, 'elements': []},"
                                   "{'width': 200, 'height': 100, 'elements': [{'type': 'box', 'x': 100, "
                                   "'y': 50, 'width': 100, 'height': 50}]}]}");
    struct label_template *template = label_template_parse(document, NULL, NULL);
    struct drawing wide = draw_with(template, &nothing, "hink-e075a41", 0),
                   tall = draw_with(template, &nothing, "bwr-2in9", 90);
    struct rect inked = inked_area(&wide, whole_of(&wide));
    assert_memory_equal(&inked, (&(struct rect){400, 240, 400, 240}), sizeof inked);
    assert_int_equal(tall.label->layout, 0);
    drawing_free(wide);
    drawing_free(tall);
    label_template_release(template);
    json_decref(document);
}

/* Reads the scanned bitmap directly, by the rule in proto/panel.h. */
static enum ink landscape_ink(const struct label *label, const struct panel *panel, int x, int y)
{
    return panel_is_turned(panel) ? bitmap_ink(&label->bitmap, y, panel->height - 1 - x)
                                  : bitmap_ink(&label->bitmap, x, y);
}

static void labels_turn_clockwise_on_every_panel(void **state)
{
    (void)state;
    for (size_t i = 0; i < panel_count() * 4; i++) {
        const struct panel *panel = panel_at(i / 4);
        int turns = (int)i % 4, right = max_int(panel->width, panel->height) - 1,
            bottom = min_int(panel->width, panel->height) - 1;
        struct drawing drawing = draw_elements(&nothing, panel->id, turns * 90,
                                               "{'type': 'box', 'x': 0, 'y': 0, 'width': 1, 'height': 1}");
        assert_int_equal(landscape_ink(drawing.label, panel, turns == 1 || turns == 2 ? right : 0,
                                       turns >= 2 ? bottom : 0),
                         INK_BLACK);
        drawing_free(drawing);
    }
}

static void turned_text_is_the_same_text(void **state)
{
    (void)state;
#define FULL_TEXT                                                                                            \
    "{'type': 'text', 'text': 'Fjord 42', 'x': 0, 'y': 0, 'width': 152, 'height': 152, 'rotation': %d}"
    for (unsigned degrees = 90; degrees < 360; degrees += 90) {
        struct drawing turned_element = draw_elements(&nothing, "hink-e0154a139", 0, FULL_TEXT, degrees);
        turned_element.frame = frame_of_label(panel_by_id("hink-e0154a139"), degrees);
        assert_true(
            same_drawings(turned_element, draw_elements(&nothing, "hink-e0154a139", 0, FULL_TEXT, 0)));
        assert_true(same_drawings(draw_elements(&nothing, "hink-e0154a139", degrees, FULL_TEXT, 0),
                                  draw_elements(&nothing, "hink-e0154a139", 0, FULL_TEXT, 0)));
    }
}

static void an_ink_that_the_glass_lacks_stays_legible(void **state)
{
    (void)state;
    static const struct {
        const char *panel, *box, *text;
        enum ink box_drawn, text_drawn;
    } cases[] = {
        {"epd-7in3-g", "yellow", "red", INK_YELLOW, INK_RED},
        {"bwr-2in9", "yellow", "red", INK_RED, INK_WHITE},
        {"bwr-2in9", "yellow", "black", INK_RED, INK_WHITE},
        {"bwr-2in9", "white", "yellow", INK_WHITE, INK_RED},
        {"bwr-2in9", "black", "yellow", INK_BLACK, INK_WHITE},
        {"bwr-2in9", "red", "black", INK_RED, INK_BLACK},
        {"hink-e042a90", "yellow", "red", INK_BLACK, INK_WHITE},
        {"hink-e042a90", "red", "black", INK_BLACK, INK_WHITE},
        {"hink-e042a90", "white", "red", INK_WHITE, INK_BLACK},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct drawing drawing = draw_elements(
            &nothing, cases[i].panel, 0,
            "{'type': 'box', 'x': 0, 'y': 0, 'width': 99, 'height': 50, 'ink': '%s'},"
            "{'type': 'text', 'x': 9, 'y': 9, 'width': 80, 'height': 30, 'ink': '%s', 'text': 'Sale'}",
            cases[i].box, cases[i].text);
        assert_int_equal(ink_at(&drawing, 0, 0), cases[i].box_drawn);
        assert_in_range(ink_count(&drawing, (struct rect){0, 0, 99, 50}, cases[i].text_drawn), 50, 300);
        drawing_free(drawing);
    }
}

static void conditions_choose_the_elements(void **state)
{
    (void)state;
    struct label_content content = {.store = TEST_STORE,
                                    .on_offer = true,
                                    .brand = " ",
                                    .fields = &(struct label_field){"origin", "Peru"},
                                    .field_count = 1};
#define WHEN(conditions) "{'type': 'box', " PLACE ", 'when': [" conditions "]}"
    struct drawing drawing =
        draw_elements(&content, "bwr-2in9", 0,
                      WHEN("'offer', 'red'") "," WHEN("'offer', 'yellow'") "," WHEN("'!loose'") "," WHEN(
                          "'brand'") "," WHEN("'fields.origin'") "," WHEN("'fields.orig'"));
    assert_int_equal(drawing.label->visible, 1 | 4 | 16);
    drawing_free(drawing);
}

static void boxes_and_lines_have_their_shapes(void **state)
{
    (void)state;
    struct drawing drawing =
        draw_elements(&nothing, "hink-e042a90", 0,
                      "{'type': 'box', 'x': 60, 'y': 0, 'width': 70, 'height': 20, 'border': 2},"
                      "{'type': 'box', 'x': 0, 'y': 100, 'width': 100, 'height': 100, 'radius': 50},"
                      "{'type': 'line', 'x': 200, 'y': 0, 'width': 9, 'height': 80, 'thickness': 3},"
                      "{'type': 'line', 'x': 300, 'y': 0, 'width': 50, 'height': 20, 'slope': 'up'}");
    assert_int_equal(ink_count(&drawing, (struct rect){0, 0, 199, 99}, INK_BLACK), 70 * 20 - 66 * 16);
    assert_in_range(ink_count(&drawing, (struct rect){0, 100, 199, 199}, INK_BLACK), 7830, 7880);
    assert_int_equal(ink_count(&drawing, (struct rect){203, 0, 3, 99}, INK_BLACK), 240);
    assert_int_equal(ink_count(&drawing, (struct rect){300, 0, 99, 99}, INK_BLACK), 50);
    assert_true(ink_at(&drawing, 300, 19) == INK_BLACK && ink_at(&drawing, 349, 0) == INK_BLACK);
    drawing_free(drawing);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_name_the_element_and_the_cause),
        cmocka_unit_test(errors_say_where_in_the_template_they_lie),
        cmocka_unit_test(limits_are_stated_in_the_refusal),
        cmocka_unit_test(the_nearest_layout_is_stretched_to_the_panel),
        cmocka_unit_test(labels_turn_clockwise_on_every_panel),
        cmocka_unit_test(turned_text_is_the_same_text),
        cmocka_unit_test(an_ink_that_the_glass_lacks_stays_legible),
        cmocka_unit_test(conditions_choose_the_elements),
        cmocka_unit_test(boxes_and_lines_have_their_shapes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
