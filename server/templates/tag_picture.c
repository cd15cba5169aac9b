#include "server/templates/tag_picture.h"

#include "server/base/device_id.h"
#include "server/encode/encode.h"
#include "server/render/bitmap_png.h"
#include "server/render/report.h"
#include "server/render/template.h"
#include "server/templates/edit.h"

bool tag_for_picture(struct db *db, uint64_t id, struct tag_record *tag, struct error *error)
{
    if (!storage_tag(db, id, tag))
        return FAIL(error, ERROR_NOT_FOUND, "there is no tag %s", device_id_format(id).digits);
    if (tag->settings.sku)
        return FAIL(error, ERROR_CONFLICT, "the tag shows the price of %s; unlink it first",
                    tag->settings.sku);
    tag->settings.template = NULL;
    return true;
}

static bool fits_flash(const struct tag_record *tag, const struct label *label, struct error *error)
{
    struct encoded encoded;
    struct encode_request request = {
        .panel = tag->panel, .wanted = &label->bitmap, .capacity = tag->capacity};
    if (encode_picture(&request, &encoded) != ENCODE_OK)
        return FAIL(
            error, ERROR_INVALID,
            "the picture is too large for the tag's flash: it takes %zu bytes and there is room for %u; "
            "large areas of plain colour take less than shades do",
            encoded.diff_length, (unsigned)tag->capacity);
    encoded_free(&encoded);
    return true;
}

bool tag_picture_prepare(const struct tag_record *tag, const void *file, size_t size,
                         struct tag_picture *picture, struct error *error)
{
    struct prepared_asset asset;
    *picture = (struct tag_picture){0};
    if (!asset_prepare(file, size, &asset, error))
        return false;
    struct label_template *template = label_template_of_picture(asset.png.data, asset.png.size);
    buffer_free(&asset.png);
    struct label_content content = {.kind = LABEL_UNLINKED};
    struct label *label =
        render_label(&(struct render_request){&content, template, tag->panel, tag->settings.rotation});
    label_template_release(template);

    bool fits = fits_flash(tag, label, error);
    if (fits) {
        picture->png = bitmap_png_upright(&label->bitmap, tag->panel, tag->settings.rotation, &picture->size);
        picture->warnings = render_warnings_json(label);
    }
    label_free(label);
    return fits;
}

void tag_picture_free(struct tag_picture *picture)
{
    free(picture->png);
    json_decref(picture->warnings);
}
