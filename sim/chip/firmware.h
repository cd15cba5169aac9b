/* The contents of an ELF or Intel HEX file, as a flashing tool would write them to a chip. */
#pragma once

#include "sim/chip/board.h"
#include "sim/flash/model.h"

#define SIM_FIRMWARE_MAX_FILE_BYTES (32u * 1024u * 1024u)
#define SIM_FIRMWARE_ERROR_BYTES 320

enum sim_firmware_role {
    SIM_FIRMWARE_DATA, /* A HEX file, which names neither a role nor a board. */
    SIM_FIRMWARE_BOOT,
    SIM_FIRMWARE_TAG,
    SIM_FIRMWARE_WIRED_TAG,
    SIM_FIRMWARE_AP,
};

struct sim_firmware {
    enum sim_firmware_role role;
    struct sim_board board; /* The board that it was built for. */
    /* The file's data lies from address `start` up to `end`. `bytes` is indexed by address, holds
     * FLASH_MODEL_MAX_BYTES, and is 0xFF wherever the file has no data. */
    uint32_t start;
    uint32_t end;
    uint8_t *bytes;
};

/* Both detect the format from the content. On success the caller releases `firmware`. On failure there is
 * nothing to release, and `error` names the cause and the path, if there is one. */
bool sim_firmware_read(struct sim_firmware *firmware, const char *path, char error[SIM_FIRMWARE_ERROR_BYTES]);
bool sim_firmware_parse(struct sim_firmware *firmware, const uint8_t *file, size_t length,
                        char error[SIM_FIRMWARE_ERROR_BYTES]);
void sim_firmware_release(struct sim_firmware *firmware);

/* Writes it to flash, and for a tag's ELF also its bootloader: boot-BOARD.elf in the same folder as
 * `path`, from which `firmware` was read. */
bool sim_firmware_install(const struct sim_firmware *firmware, const char *path, struct flash_model *flash,
                          char error[SIM_FIRMWARE_ERROR_BYTES]);
