/* The gateway's reader of what a peer sends. */
#include "server/link/link_codec.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct peer_message message;
    if (link_codec_read(&message, data, size) && message.kind == PEER_HEARD &&
        (message.heard.length == 0 || message.heard.length > sizeof message.heard.frame))
        abort();
    return 0;
}
