#include "server/render/render.h"

#include "server/render/canvas.h"
#include "server/render/raster.h"

/* By its datasheet, the four-ink panel draws nearly four times its usual current for a picture of random
 * noise, which changes ink at three pixels in four. Warn when more than one pixel in this many changes. */
enum {
    HEAVY_DITHERING_PIXELS = 8
};

static void (*const draw_functions[])(struct canvas *, const struct element *) = {
    [ELEMENT_TEXT] = draw_text,  [ELEMENT_PRICE] = draw_price,     [ELEMENT_BARCODE] = draw_barcode,
    [ELEMENT_QR] = draw_barcode, [ELEMENT_PICTURE] = draw_picture, [ELEMENT_BOX] = draw_box,
    [ELEMENT_LINE] = draw_line,
};

/* A filled box that later elements may lie on. */
struct backdrop {
    struct rect box;
    enum ink wanted, drawn;
};

struct backdrops {
    struct backdrop of[LAYOUT_MAX_ELEMENTS];
    size_t count;
};

static bool condition_holds(struct canvas *canvas, const struct element_condition *condition)
{
    const struct label_content *content = canvas->binding.content;
    switch (condition->test) {
    case TEST_OFFER:
        return content->kind == LABEL_PRODUCT && content->on_offer;
    case TEST_LOOSE:
        return content->loose.unit != NULL;
    case TEST_RED:
        return canvas->panel->inks > INK_RED;
    case TEST_YELLOW:
        return canvas->panel->inks > INK_YELLOW;
    default:
        return binding_has_value(&canvas->binding, condition->field);
    }
}

static bool is_visible(struct canvas *canvas, const struct element *element)
{
    for (size_t i = 0; i < element->condition_count; i++)
        if (condition_holds(canvas, &element->conditions[i]) == element->conditions[i].negated)
            return false;
    return true;
}

static struct backdrop backdrop_under(const struct backdrops *backdrops, struct rect box)
{
    struct rect middle = {box.x + box.width / 2, box.y + box.height / 2, 1, 1};
    for (size_t i = backdrops->count; i-- > 0;)
        if (!rect_is_empty(rect_intersection(backdrops->of[i].box, middle)))
            return backdrops->of[i];
    return (struct backdrop){.wanted = INK_WHITE, .drawn = INK_WHITE};
}

static bool is_dark(enum ink ink)
{
    return ink == INK_BLACK || ink == INK_RED;
}

/* Replaces an ink that the panel lacks by the nearest that it has. If that would leave dark on dark or light
 * on light, uses white or black. */
static enum ink ink_for(const struct canvas *canvas, const struct element *element, struct backdrop under)
{
    if (element->type == ELEMENT_BARCODE || element->type == ELEMENT_QR)
        return INK_BLACK;
    enum ink wanted = element->ink, ink = min_int(element->ink, canvas->panel->inks - 1);
    bool as_designed = ink == wanted && under.drawn == under.wanted;
    if (as_designed || is_dark(ink) != is_dark(under.drawn))
        return ink;
    return is_dark(under.drawn) ? INK_WHITE : INK_BLACK;
}

static void draw_layout(struct canvas *canvas, const struct layout *layout, const struct frame *frame)
{
    struct backdrops backdrops = {.count = 0};
    for (size_t i = 0; i < layout->element_count; i++) {
        canvas->index = (int)i;
        if (!is_visible(canvas, &layout->elements[i]))
            continue;
        struct element element = layout_scale(layout, &layout->elements[i], frame->width, frame->height);
        if (element.follows)
            element.box.y -= min_int(canvas->lead_unused_height, element.box.y);
        canvas->label->visible |= UINT64_C(1) << i;
        canvas->drawn_areas[i].id = element.id;
        canvas->overlapped = 0;
        canvas->frame = frame_within(frame, element.box, element.turns);
        canvas->ink = ink_for(canvas, &element, backdrop_under(&backdrops, element.box));
        draw_functions[element.type](canvas, &element);
        if (element.type == ELEMENT_BOX && element.border == 0)
            backdrops.of[backdrops.count++] = (struct backdrop){element.box, element.ink, canvas->ink};
    }
    canvas->index = -1;
}

static void check_whole_label(struct canvas *canvas)
{
    const struct panel *panel = canvas->panel;
    if (canvas->binding.unwritable)
        canvas_report(canvas, RENDER_PRICE_DOES_NOT_FIT,
                      "an amount cannot be written in the store's currency");
    if (canvas->binding.content->kind == LABEL_PRODUCT && !canvas->has_price)
        canvas_report(canvas, RENDER_NO_PRICE, "nothing in the template shows the price");
    if (panel->controller == PANEL_FOUR_INK &&
        canvas->ink_changes > (size_t)panel->width * panel->height / HEAVY_DITHERING_PIXELS)
        canvas_report(
            canvas, RENDER_HEAVY_DITHERING,
            "heavy dithering: refreshing %s with such a picture draws up to four times its usual current, "
            "with peaks that coin cells cannot supply",
            panel->id);
}

static struct label *blank_label(const struct panel *panel)
{
    struct label *label = xcalloc(1, sizeof *label);
    label->bitmap = raster_new(panel);
    return label;
}

static struct label *draw_label(struct render_context *context, const struct render_request *request)
{
    struct label_template *builtin =
        request->template ? NULL : label_template_builtin(label_template_name(request->content->kind, NULL));
    const struct label_template *template = request->template ? request->template : builtin;
    struct frame frame = frame_of_label(request->panel, request->rotation);
    struct canvas canvas = {.label = blank_label(request->panel),
                            .panel = request->panel,
                            .context = context,
                            .binding = {.content = request->content, .formats = context->formats}};
    canvas.label->layout = layout_choose(template, frame.width, frame.height);
    draw_layout(&canvas, &template->layouts[canvas.label->layout], &frame);
    check_whole_label(&canvas);
    canvas_finish(&canvas);
    label_template_release(builtin);
    return canvas.label;
}

/* Replaces a faulty label's picture by the no-price label. The tag cannot keep its old picture, since that
 * price is out of date. The fault and the warnings stay. */
static void withhold_price(struct render_context *context, const struct render_request *request,
                           struct label *label)
{
    struct label_content content = *request->content;
    content.kind = LABEL_NO_PRICE;
    struct label *safe =
        draw_label(context, &(struct render_request){&content, NULL, request->panel, request->rotation});
    struct label faulty = *label;
    label->bitmap = safe->bitmap;
    label->hints = safe->hints;
    *safe = faulty;
    label_free(safe);
}

struct label *render_label(const struct render_request *request)
{
    if (request->content->kind == LABEL_BLANK)
        return blank_label(request->panel);
    struct render_context *context = render_context_borrow(&request->content->store);
    struct label *label = draw_label(context, request);
    if (label->faulty)
        withhold_price(context, request, label);
    render_context_return(context);
    return label;
}

void label_free(struct label *label)
{
    if (!label)
        return;
    for (size_t i = 0; i < label->hints.alphabet_count; i++)
        free((void *)label->hints.alphabet[i]);
    free((void *)label->hints.alphabet);
    free((void *)label->hints.placements);
    free(label->bitmap.planes[0]);
    free(label);
}

const char *render_problem_name(enum render_problem problem)
{
    static const char *const names[] = {
        [RENDER_PRICE_DOES_NOT_FIT] = "price_does_not_fit",
        [RENDER_PRICE_OVERDRAWN] = "price_overdrawn",
        [RENDER_NO_PRICE] = "no_price",
        [RENDER_MISSING_CHARACTER] = "missing_character",
        [RENDER_OVERLAP] = "overlap",
        [RENDER_LEFT_OUT] = "left_out",
        [RENDER_BARCODE_CHANGED] = "barcode_changed",
        [RENDER_HEAVY_DITHERING] = "heavy_dithering",
    };
    return names[problem];
}
