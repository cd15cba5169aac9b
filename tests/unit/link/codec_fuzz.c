/* The gateway's reader of what a peer sends. */
#include "server/link/link_codec.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct notice notice;
    if (link_codec_read(&notice, data, size) && notice.kind == NOTICE_HEARD &&
        (notice.heard.length == 0 || notice.heard.length > sizeof notice.heard.frame))
        abort();
    return 0;
}
