/* Draws picture elements. The scaled and dithered result is cached in the render context. */
#include "server/render/canvas.h"

#include <string.h>

/* The largest size in the proportions of width to height that fits the room, centred in it. */
static struct rect fitted(int width, int height, int room_width, int room_height)
{
    struct rect rect = {0, 0, room_width, room_height};
    if (width * room_height > height * room_width)
        rect.height = max_int(1, (height * room_width + width / 2) / width);
    else
        rect.width = max_int(1, (width * room_height + height / 2) / height);
    return rect_moved(rect, (room_width - rect.width) / 2, (room_height - rect.height) / 2);
}

static bool prepare(struct cached_picture *cached, const struct asset *asset, struct error *error)
{
    const struct picture_key *key = &cached->key;
    struct image image;
    if (!image_decode(asset->file.data, asset->file.size, &image, error))
        return false;
    struct rect part = {0, 0, image.width, image.height}, size = {0, 0, key->width, key->height};
    if (key->cover)
        part = fitted(key->width, key->height, image.width, image.height);
    else
        size = fitted(image.width, image.height, key->width, key->height);
    struct image scaled = image_scaled(&image, part, size.width, size.height);
    cached->inked = dither(&scaled, key->inks, key->dither);
    cached->width = size.width;
    cached->height = size.height;
    free(scaled.pixels);
    free(image.pixels);

    for (int ink = 0; ink < key->inks; ink++) {
        struct glyph_mask *upright = cached->inked.masks[ink];
        cached->inked.masks[ink] = upright ? mask_turned(upright, key->turns) : NULL;
        free(upright);
    }
    return true;
}

static const struct cached_picture *picture_for(struct canvas *canvas, const struct element *element,
                                                struct error *error)
{
    struct render_context *context = canvas->context;
    struct picture_key key = {element->asset->serial, canvas->frame.width, canvas->frame.height,
                              canvas->frame.turns,    canvas->panel->inks, element->cover,
                              element->dither};
    for (size_t i = 0; i < COUNT_OF(context->pictures); i++)
        if (memcmp(&context->pictures[i].key, &key, sizeof key) == 0)
            return &context->pictures[i];

    struct cached_picture *cached =
        &context->pictures[context->oldest_picture++ % COUNT_OF(context->pictures)];
    inked_picture_free(&cached->inked);
    cached->key = key;
    if (prepare(cached, element->asset, error))
        return cached;
    cached->key.asset = 0;
    return NULL;
}

void draw_picture(struct canvas *canvas, const struct element *element)
{
    struct error error;
    const struct frame *frame = &canvas->frame;
    if (frame->width == 0 || frame->height == 0)
        return;
    const struct cached_picture *picture = picture_for(canvas, element, &error);
    if (!picture) {
        canvas_report(canvas, RENDER_LEFT_OUT, "the template's \"%s\" is left out: %s", element->id,
                      error.message);
        return;
    }
    bool right_to_left = canvas->context->formats->right_to_left;
    struct rect at = {aligned_offset(element->align, right_to_left, frame->width - picture->width),
                      aligned_offset(element->valign, false, frame->height - picture->height), picture->width,
                      picture->height};
    for (int ink = 0; ink < canvas->panel->inks; ink++)
        if (picture->inked.masks[ink])
            canvas_draw_mask(canvas, picture->inked.masks[ink], at, ink);
    canvas->ink_changes += picture->inked.changes;
}
