#include "server/templates/test_render.h"

#include "server/render/geometry.h"
#include "server/render/report.h"
#include "server/render/sample.h"
#include "server/storage/templates.h"

#include <string.h>

struct test_render {
    const struct label_template *template;
    struct label_content contents[LOOK_UNLINKED]; /* At most every look that shows a price. */
    size_t content_count;
    json_t *problems;
    bool tried;
};

static bool same_member(const json_t *a, const json_t *b, const char *name)
{
    return json_equal(json_object_get(a, name), json_object_get(b, name));
}

/* Lists each problem of an element once, for the first panel that has it. Takes the reference to
 * `problem`. */
static void add_problem(struct test_render *test, const struct render_request *request,
                        const struct label *label, json_t *problem)
{
    json_object_update_new(problem, json_pack("{s:s, s:i, s:i}", "panel", request->panel->id, "rotation",
                                              (int)request->rotation, "layout", (int)label->layout));
    for (size_t i = 0; i < json_array_size(test->problems); i++) {
        const json_t *known = json_array_get(test->problems, i);
        if (same_member(known, problem, "code") && same_member(known, problem, "layout") &&
            same_member(known, problem, "element")) {
            json_decref(problem);
            return;
        }
    }
    json_array_append_new(test->problems, problem);
}

static void render_on_panel(void *context, const struct panel *panel, unsigned rotation)
{
    struct test_render *test = context;
    test->tried = true;
    for (size_t i = 0; i < test->content_count; i++) {
        struct render_request request = {&test->contents[i], test->template, panel, rotation};
        struct label *label = render_label(&request);
        if (label->faulty)
            add_problem(test, &request, label, render_diagnostic_json(&label->fault));
        for (size_t w = 0; w < label->warning_count; w++)
            add_problem(test, &request, label, render_diagnostic_json(&label->warnings[w]));
        label_free(label);
    }
}

json_t *template_test_render(struct db *db, const char *name, const struct label_template *template,
                             const struct label_store *store, int64_t now)
{
    struct test_render test = {.template = template, .problems = json_array()};
    if (strcmp(name, UNLINKED_TEMPLATE) == 0)
        test.contents[test.content_count++] = sample_content(store, LOOK_UNLINKED, now);
    else if (strcmp(name, NO_PRICE_TEMPLATE) == 0)
        test.contents[test.content_count++] = sample_content(store, LOOK_NO_PRICE, now);
    else
        for (enum look look = LOOK_REGULAR; look < LOOK_UNLINKED; look++)
            test.contents[test.content_count++] = sample_content(store, look, now);

    storage_template_uses(db, name, render_on_panel, &test);
    for (size_t i = 0; i < panel_count(); i++) {
        for (unsigned rotation = 0; rotation <= 90; rotation += 90) {
            struct frame frame = frame_of_label(panel_at(i), rotation);
            if (label_template_has_layout(template, frame.width, frame.height))
                render_on_panel(&test, panel_at(i), rotation);
        }
    }
    bool suits_none = !test.tried;
    for (size_t i = 0; suits_none && i < panel_count(); i++)
        render_on_panel(&test, panel_at(i), 0);
    return test.problems;
}
