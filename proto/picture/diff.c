#include "proto/picture/diff.h"

#include "proto/picture/parse.h"

static bool parse_body(struct picture_bytes *bytes, struct picture_bytes *body)
{
    uint32_t length;
    return picture_parse_number(bytes, &length) && length > 0 && picture_parse_bytes(bytes, length, body);
}

bool picture_parse_diff(struct picture_bytes bytes, struct picture_diff *diff)
{
    struct picture_bytes first;
    *diff = (struct picture_diff){0};
    if (!picture_parse_bytes(&bytes, 1, &first))
        return false;
    unsigned flags = first.data[0] & (PICTURE_HAS_BASE | PICTURE_HAS_BODY);
    if (flags == 0 || first.data[0] != (PICTURE_VERSION << 4 | flags))
        return false;
    if ((flags & PICTURE_HAS_BASE) && (!picture_parse_u32(&bytes, &diff->base_check) || !diff->base_check))
        return false;
    if (!picture_parse_u32(&bytes, &diff->check))
        return false;
    if ((flags & PICTURE_HAS_BODY) && !parse_body(&bytes, &diff->body))
        return false;
    diff->script = bytes;
    return true;
}
