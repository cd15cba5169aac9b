/* The air commands that make up a tag's operation, and their sealing. */
#pragma once

#include "server/delivery/radio/internal.h"

/* The gateway's AES, in the form that proto/air/session.h asks for. */
extern const struct aes_block gateway_aes;

/* How many commands the operation takes. A poll takes none. */
uint16_t commands_count(const struct tag *tag);

/* At most how many bytes the exchange's next command has once it is sealed. */
size_t commands_next_size(const struct radio_tag *remote);

/* Seals the exchange's next command and gives its length. From here on it counts as possibly delivered. */
size_t commands_seal_next(struct radio_tag *remote, uint8_t message[AIR_MAX_MESSAGE_BYTES],
                          struct moment now);
