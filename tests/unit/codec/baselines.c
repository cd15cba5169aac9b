#include "tests/unit/codec/baselines.h"

#include <jbig.h>
#include <zlib.h>
#include <zstd.h>

#include "proto/picture/format.h"
#include "server/base/buffer.h"
#include "tests/unit/support/test.h"

#define ZLIB_WINDOW_BITS 12
#define JBIG_HEADER_BYTES 20
#define ZSTD_LEVEL 19

static struct buffer pack(const struct bitmap *bitmap)
{
    struct buffer packed = {0};
    for (unsigned plane = 0; plane < 2 && bitmap->planes[plane]; plane++)
        for (size_t y = 0; y < bitmap->height; y++)
            buffer_add(&packed, bitmap->planes[plane] + y * bitmap->stride, picture_row_bytes(bitmap->width));
    return packed;
}

size_t baseline_zlib(const struct bitmap *bitmap)
{
    struct buffer packed = pack(bitmap), out = {0};
    z_stream stream = {.next_in = (Bytef *)packed.data, .avail_in = packed.size};
    assert_int_equal(deflateInit2(&stream, Z_BEST_COMPRESSION, Z_DEFLATED, ZLIB_WINDOW_BITS, MAX_MEM_LEVEL,
                                  Z_DEFAULT_STRATEGY),
                     Z_OK);
    stream.avail_out = deflateBound(&stream, packed.size);
    stream.next_out = (Bytef *)buffer_extend(&out, stream.avail_out);
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    deflateEnd(&stream);
    buffer_free(&packed);
    buffer_free(&out);
    return stream.total_out;
}

static void count_bytes(unsigned char *start, size_t length, void *total)
{
    (void)start;
    *(size_t *)total += length;
}

size_t baseline_jbig(const struct bitmap *bitmap)
{
    struct buffer packed = pack(bitmap);
    int plane_count = bitmap->planes[1] ? 2 : 1;
    unsigned char *planes[] = {(unsigned char *)packed.data, (unsigned char *)packed.data + packed.size / 2};
    struct jbg_enc_state state;
    size_t total = 0;
    jbg_enc_init(&state, bitmap->width, bitmap->height, plane_count, planes, count_bytes, &total);
    jbg_enc_layers(&state, 0);
    jbg_enc_options(&state, -1, -1, bitmap->height, -1, -1);
    jbg_enc_out(&state);
    jbg_enc_free(&state);
    buffer_free(&packed);
    return total - JBIG_HEADER_BYTES;
}

size_t baseline_zstd_patch(const struct bitmap *before, const struct bitmap *after)
{
    struct buffer old = pack(before), packed = pack(after), out = {0};
    ZSTD_CCtx *context = ZSTD_createCCtx();
    ZSTD_CCtx_setParameter(context, ZSTD_c_compressionLevel, ZSTD_LEVEL);
    ZSTD_CCtx_refPrefix(context, old.data, old.size);
    size_t room = ZSTD_compressBound(packed.size);
    size_t length = ZSTD_compress2(context, buffer_extend(&out, room), room, packed.data, packed.size);
    assert_false(ZSTD_isError(length));
    ZSTD_freeCCtx(context);
    buffer_free(&old);
    buffer_free(&packed);
    buffer_free(&out);
    return length;
}
