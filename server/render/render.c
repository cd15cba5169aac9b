#include "server/render/render.h"

#include "server/base/utf8.h"
#include "server/render/canvas.h"
#include "server/render/further_prices.h"
#include "server/render/raster.h"

#include <stdio.h>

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

/* What is left of a box below the earlier texts that are aligned to the top, and above those aligned to the
 * bottom. A text in the middle of its own box counts for the nearer end. One row always stays. */
static struct rect box_left_by_texts(const struct canvas *canvas, const struct element *element)
{
    struct rect box = element->box;
    int top = box.y, bottom = box.y + box.height;
    for (int i = 0; i < canvas->index; i++) {
        struct rect taken = canvas->drawn_areas[i].taken;
        if (rect_is_empty(rect_intersection(taken, box)))
            continue;
        enum alignment valign = canvas->drawn_areas[i].valign;
        bool in_upper_half = 2 * taken.y + taken.height < 2 * box.y + box.height;
        if (valign == ALIGN_CENTER ? in_upper_half : valign == ALIGN_LEFT)
            top = max_int(top, taken.y + taken.height);
        else
            bottom = min_int(bottom, taken.y);
    }
    top = min_int(top, box.y + box.height - 1);
    int height = max_int(bottom - top, 1);
    /* Digits fill a box to its edges, so without a margin they would touch the text. */
    int margin = element->type == ELEMENT_PRICE && height < box.height ? height / 16 : 0;
    return (struct rect){box.x, top + margin, box.width, height - 2 * margin};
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
        if (!conditions_hold(&layout->elements[i].when, &canvas->binding, canvas->panel))
            continue;
        struct element element = layout_scale(layout, &layout->elements[i], frame->width, frame->height);
        if (element.follows)
            element.box.y -= min_int(canvas->lead_unused_height, element.box.y);
        if (element.yields)
            element.box = box_left_by_texts(canvas, &element);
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
    if (canvas->binding.content->kind == LABEL_PRODUCT && !(canvas->drawn_traits & TRAIT_IS_PRICE))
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
    label->drawn = (struct drawn_prices){LABEL_BLANK, NOT_DRAWN, NOT_DRAWN, NOT_DRAWN, {0}};
    return label;
}

static struct drawn_prices drawn_prices_of(const struct label_content *content, unsigned traits)
{
    return (struct drawn_prices){
        .kind = content->kind,
        .price = traits & TRAIT_IS_PRICE ? content->price : NOT_DRAWN,
        .prior_price = traits & TRAIT_IS_PRIOR_PRICE ? content->prior_price : NOT_DRAWN,
        .card_price = traits & TRAIT_IS_CARD_PRICE ? content->card_price : NOT_DRAWN,
        .multi_buy = traits & TRAIT_IS_MULTI_BUY ? content->multi_buy : (struct label_multi_buy){0},
    };
}

/* Here and below, the request must have a template. */
static const struct layout *layout_of(struct render_context *context, const struct render_request *request)
{
    struct frame frame = frame_of_label(request->panel, request->rotation);
    struct binding binding = {.content = request->content, .formats = context->formats};
    const struct label_template *template = request->template;
    return &template->layouts[layout_choose(template, &binding, request->panel, frame.width, frame.height)];
}

static struct label *draw_label(struct render_context *context, const struct render_request *request)
{
    const struct layout *layout = layout_of(context, request);
    struct frame frame = frame_of_label(request->panel, request->rotation);
    struct canvas canvas = {.label = blank_label(request->panel),
                            .panel = request->panel,
                            .context = context,
                            .binding = {.content = request->content, .formats = context->formats}};
    canvas.label->layout = (size_t)(layout - request->template->layouts);
    draw_layout(&canvas, layout, &frame);
    check_whole_label(&canvas);
    canvas.label->drawn = drawn_prices_of(request->content, canvas.drawn_traits);
    canvas.label->shows_regular_price = canvas.drawn_traits & TRAIT_IS_REGULAR_PRICE ||
                                        canvas.label->drawn.prior_price == request->content->regular_price;
    canvas_finish(&canvas);
    return canvas.label;
}

/* Gives `label` the picture of `other`, and frees `other`. */
static void take_picture(struct label *label, struct label *other)
{
    struct label old = *label;
    label->bitmap = other->bitmap;
    label->hints = other->hints;
    label->drawn = other->drawn;
    *other = old;
    label_free(other);
}

/* A missing price matters most, so this takes the last place when the warnings are full. */
static void warn_left_out(struct label *label, int element, const char *what, const char *cause)
{
    if (label->warning_count < RENDER_MAX_WARNINGS)
        label->warning_count++;
    struct render_diagnostic *warning = &label->warnings[label->warning_count - 1];
    *warning = (struct render_diagnostic){RENDER_LEFT_OUT, element, ""};
    snprintf(warning->message, sizeof warning->message, "the label leaves out %.60s: %.110s", what, cause);
    utf8_repair(warning->message);
}

/* Draws a faulty label again with fewer and fewer further prices, since everybody's price matters more. If
 * that helps, the fault becomes a warning. */
static void leave_out_further_prices(struct render_context *context, const struct render_request *request,
                                     struct label *label)
{
    struct label_content content = *request->content;
    struct render_request fewer = {&content, request->template, request->panel, request->rotation};
    struct buffer names = {0};
    for (const char *name; label->faulty && (name = further_prices_drop_one(&content));) {
        buffer_printf(&names, "%s%s", names.data ? " and " : "", name);
        struct label *other = draw_label(context, &fewer);
        label->faulty = other->faulty;
        take_picture(label, other);
    }
    if (!label->faulty)
        warn_left_out(label, label->fault.element, names.data, label->fault.message);
    buffer_free(&names);
}

/* Replaces a faulty label's picture by the no-price label. The tag cannot keep its old picture, since that
 * price is out of date. The fault and the warnings stay. */
static void withhold_price(struct render_context *context, const struct render_request *request,
                           struct label *label)
{
    struct label_content content = *request->content;
    content.kind = LABEL_NO_PRICE;
    struct label_template *template = label_template_builtin(NO_PRICE_TEMPLATE);
    take_picture(label, draw_label(context, &(struct render_request){&content, template, request->panel,
                                                                     request->rotation}));
    label_template_release(template);
}

/* Whether the template has a design of its own for an offer with a condition. Any other would pass that offer
 * off as everybody's price. */
static bool designs_conditional_offer(struct render_context *context, const struct render_request *request)
{
    return !layout_exists_for_conditional_prices(request->template) &&
           layout_uses_field(layout_of(context, request), "fields." CONDITION_FIELD);
}

/* `content` is the request's. Its offer is restated unless the template shows both the condition and
 * everybody's price. */
static struct label *draw_conditional_offer(struct render_context *context,
                                            const struct render_request *request,
                                            struct label_content *content)
{
    bool is_designed = designs_conditional_offer(context, request);
    if (is_designed) {
        struct label *label = draw_label(context, request);
        if (label->shows_regular_price || !content->regular_price)
            return label;
        label_free(label);
    }
    further_prices_restate_offer(content);
    struct label *label = draw_label(context, request);
    const struct layout *layout = &request->template->layouts[label->layout];
    if (!layout_uses_field(layout, content->has_card_price ? "condition" : "fields." CONDITION_FIELD))
        warn_left_out(label, -1, content->has_card_price ? "the offer" : "the offer's condition",
                      is_designed
                          ? "it has a condition, and the template does not show {regular_price} beside it"
                          : "the template does not show the product's {fields." CONDITION_FIELD "}");
    return label;
}

struct label *render_label(const struct render_request *request)
{
    if (request->content->kind == LABEL_BLANK)
        return blank_label(request->panel);
    struct label_content content = *request->content;
    struct label_template *builtin =
        request->template ? NULL : label_template_builtin(label_template_name(content.kind, NULL));
    struct render_request resolved = {&content, builtin ? builtin : request->template, request->panel,
                                      request->rotation};
    struct render_context *context = render_context_borrow(&content.store);
    struct label *label = further_prices_has_conditional_offer(&content)
                              ? draw_conditional_offer(context, &resolved, &content)
                              : draw_label(context, &resolved);
    if (label->faulty)
        leave_out_further_prices(context, &resolved, label);
    if (label->faulty)
        withhold_price(context, &resolved, label);
    render_context_return(context);
    label_template_release(builtin);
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
