/* A tag's wanted and confirmed pictures as PNG files. */
#include "server/api/routes/tag_api.h"
#include "server/base/clock.h"
#include "server/encode/encode.h"
#include "server/render/bitmap_png.h"
#include "server/tags/label.h"

struct label_png {
    struct tag_view view;
    storage_job draw;
    uint8_t *png;
    size_t size;
};

static bool draw_wanted(struct db *db, void *context, struct error *error)
{
    struct label_png *drawing = context;
    const struct tag_view *view = &drawing->view;
    struct label *label = label_draw_now(db, view->id, view->report.battery_spent, clock_now());
    if (!label)
        return FAIL(error, ERROR_NOT_FOUND, "id: the tag has just been deleted");
    if (label->bitmap.width == view->panel->width && label->bitmap.height == view->panel->height)
        drawing->png = bitmap_png(&label->bitmap, view->panel, &drawing->size);
    label_free(label);
    return drawing->png || FAIL(error, ERROR_CONFLICT, "the tag's panel has just been changed");
}

static bool draw_shown(struct db *db, void *context, struct error *error)
{
    struct label_png *drawing = context;
    const struct panel *panel = drawing->view.panel;
    struct send send;
    struct bitmap bitmap;
    if (!storage_send(db, drawing->view.id, drawing->view.report.shown_generation, &send) ||
        send.snapshot_size == 0 || !snapshot_to_bitmap(send.snapshot, send.snapshot_size, &bitmap))
        return FAIL(error, ERROR_NOT_FOUND, "the tag has not confirmed a picture yet");
    if (bitmap.width == panel->width && bitmap.height == panel->height)
        drawing->png = bitmap_png(&bitmap, panel, &drawing->size);
    snapshot_bitmap_free(&bitmap);
    return drawing->png ||
           FAIL(error, ERROR_NOT_FOUND, "the tag has not confirmed a picture for this panel yet");
}

/* Runs in the worker pool, so that a page full of labels leaves the reading threads free for other
 * requests. */
static bool draw_in_pool(struct api_request *request, struct error *error)
{
    struct label_png *drawing = api_state(request, sizeof *drawing);
    if (storage_read_now(api_context(request)->storage, drawing->draw, drawing, error))
        return true;
    free(drawing->png);
    return false;
}

static void send_png(struct api_request *request)
{
    const struct label_png *drawing = api_state(request, sizeof *drawing);
    api_reply_bytes(request, "image/png", drawing->png, drawing->size);
}

static void answer_with(struct api_request *request, storage_job draw)
{
    struct label_png *drawing = api_state(request, sizeof *drawing);
    drawing->draw = draw;
    if (tag_of_request(request, &drawing->view))
        api_work(request, draw_in_pool, send_png);
}

static void get_label(struct api_request *request)
{
    answer_with(request, draw_wanted);
}

static void get_shown(struct api_request *request)
{
    answer_with(request, draw_shown);
}

const struct api_route tag_label_routes[] = {
    {"GET", "/tags/{id}/label.png", ROLE_VIEWER, .handle = get_label},
    {"GET", "/tags/{id}/shown.png", ROLE_VIEWER, .handle = get_shown},
    {0},
};
