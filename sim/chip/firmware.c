#include "sim/chip/firmware.h"

#include <elf.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/chip/formats.h"
#include "sim/world/memory.h"

#define UICR_START 0x10001000u
#define UICR_BYTES 0x1000u

const char *firmware_place(struct sim_firmware *firmware, uint32_t address, const uint8_t *bytes,
                           size_t length)
{
    /* UICR sets up the debug port and the reset pin, and the emulator has neither. */
    if (length == 0 || address - UICR_START < UICR_BYTES)
        return NULL;
    if (address > FLASH_MODEL_MAX_BYTES || length > FLASH_MODEL_MAX_BYTES - address)
        return "it has data outside any nRF52's flash";
    memcpy(firmware->bytes + address, bytes, length);
    if (firmware->end == 0 || address < firmware->start)
        firmware->start = address;
    if (address + length > firmware->end)
        firmware->end = address + length;
    return NULL;
}

static const char *parse(struct sim_firmware *firmware, const uint8_t *file, size_t length)
{
    *firmware = (struct sim_firmware){.bytes = sim_allocate(FLASH_MODEL_MAX_BYTES, 1)};
    memset(firmware->bytes, 0xFF, FLASH_MODEL_MAX_BYTES);
    const char *problem = "it is neither an ELF nor an Intel HEX file";
    if (length >= SELFMAG && memcmp(file, ELFMAG, SELFMAG) == 0)
        problem = firmware_parse_elf(firmware, file, length);
    else if (length > 0 && file[0] == ':')
        problem = firmware_parse_hex(firmware, file, length);
    if (!problem && firmware->end == 0)
        problem = "it has nothing for the flash";
    if (problem)
        sim_firmware_release(firmware);
    return problem;
}

bool sim_firmware_parse(struct sim_firmware *firmware, const uint8_t *file, size_t length,
                        char error[SIM_FIRMWARE_ERROR_BYTES])
{
    const char *problem = parse(firmware, file, length);
    if (problem)
        snprintf(error, SIM_FIRMWARE_ERROR_BYTES, "%s", problem);
    return !problem;
}

static const char *parse_file(struct sim_firmware *firmware, FILE *file)
{
    struct stat status;
    if (fstat(fileno(file), &status) != 0)
        return strerror(errno);
    if (!S_ISREG(status.st_mode))
        return "it is not a regular file";
    if (status.st_size > SIM_FIRMWARE_MAX_FILE_BYTES)
        return "it is larger than 32 MiB";
    uint8_t *content = sim_allocate((size_t)status.st_size + 1, 1);
    size_t length = fread(content, 1, (size_t)status.st_size, file);
    const char *problem = ferror(file) ? strerror(errno) : parse(firmware, content, length);
    free(content);
    return problem;
}

bool sim_firmware_read(struct sim_firmware *firmware, const char *path, char error[SIM_FIRMWARE_ERROR_BYTES])
{
    *firmware = (struct sim_firmware){0};
    FILE *file = fopen(path, "rb");
    const char *problem = file ? parse_file(firmware, file) : strerror(errno);
    if (file)
        fclose(file);
    if (problem)
        snprintf(error, SIM_FIRMWARE_ERROR_BYTES, "%s: %s", path, problem);
    return !problem;
}

void sim_firmware_release(struct sim_firmware *firmware)
{
    free(firmware->bytes);
    firmware->bytes = NULL;
}

/* Word by word, so that a gap in the file leaves alone what another file put there. */
static bool write_flash(const struct sim_firmware *firmware, const char *path, struct flash_model *flash,
                        char error[SIM_FIRMWARE_ERROR_BYTES])
{
    static const uint8_t erased[4] = {0xFF, 0xFF, 0xFF, 0xFF};
    for (uint32_t address = firmware->start & ~3u; address < firmware->end; address += sizeof erased) {
        const uint8_t *word = firmware->bytes + address;
        if (memcmp(word, erased, sizeof erased) != 0 &&
            !flash_model_load(flash, address, word, sizeof erased)) {
            snprintf(error, SIM_FIRMWARE_ERROR_BYTES, "%s: address 0x%x is outside this chip's flash", path,
                     address);
            return false;
        }
    }
    return true;
}

static bool install_bootloader(const char *board, const char *beside, struct flash_model *flash,
                               char error[SIM_FIRMWARE_ERROR_BYTES])
{
    const char *slash = strrchr(beside, '/');
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%.*sboot-%s.elf", slash ? (int)(slash + 1 - beside) : 0, beside, board);
    struct sim_firmware boot;
    if (!sim_firmware_read(&boot, path, error))
        return false;
    bool fits = boot.role == SIM_FIRMWARE_BOOT && strcmp(boot.board.name, board) == 0;
    if (!fits)
        snprintf(error, SIM_FIRMWARE_ERROR_BYTES, "%s: it is not a bootloader for %s", path, board);
    bool installed = fits && write_flash(&boot, path, flash, error);
    sim_firmware_release(&boot);
    return installed;
}

bool sim_firmware_install(const struct sim_firmware *firmware, const char *path, struct flash_model *flash,
                          char error[SIM_FIRMWARE_ERROR_BYTES])
{
    bool is_tag = firmware->role == SIM_FIRMWARE_TAG || firmware->role == SIM_FIRMWARE_WIRED_TAG;
    if (is_tag && !install_bootloader(firmware->board.name, path, flash, error))
        return false;
    return write_flash(firmware, path, flash, error);
}
