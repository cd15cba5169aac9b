#include <math.h>
#include <mbedtls/aes.h>
#include <string.h>

#include "proto/board.h"
#include "sim/flash/model.h"
#include "sim/host/costs.h"
#include "sim/host/hal.h"
#include "sim/host/host.h"
#include "sim/world/memory.h"
#include "sim/world/random.h"
#include "tagfw/boot/boot.h"
#include "tagfw/hal/flash_map.h"
#include "tagfw/tag/tag.h"
#include "tagfw/tag/wired_tag.h"

#define FIRST_PROGRAM "host" /* Never executed; an image just needs some program. */

struct host_tag {
    struct runner runner;
    struct tag_board board;
    struct serial_port port;
};

static void encrypt_block(void *context, const uint8_t key[16], const uint8_t in[16], uint8_t out[16])
{
    mbedtls_aes_context aes;
    mbedtls_aes_init(&aes);
    mbedtls_aes_setkey_enc(&aes, key, 128);
    mbedtls_aes_crypt_ecb(&aes, MBEDTLS_AES_ENCRYPT, in, out);
    mbedtls_aes_free(&aes);
    runner_spend(context, SIM_LOAD_CPU, COST_AES_BLOCK_US);
}

static void draw_random(void *context, uint8_t *bytes, size_t length)
{
    struct runner *runner = context;
    sim_random_bytes(&runner->device->random, bytes, length);
    runner_spend(runner, SIM_LOAD_CPU, length * COST_RANDOM_BYTE_US);
}

static uint16_t battery_millivolts(void *context)
{
    struct runner *runner = context;
    runner_spend(runner, SIM_LOAD_CPU, COST_BATTERY_US);
    return runner->device->battery_millivolts;
}

static int8_t chip_celsius(void *context)
{
    struct runner *runner = context;
    runner_spend(runner, SIM_LOAD_CPU, COST_TEMPERATURE_US);
    return (int8_t)floor(runner->device->celsius);
}

static void set_led(void *context, bool on)
{
    struct runner *runner = context;
    sim_device_set_led(runner->device, runner->time, on);
}

/* Does the bootloader's work. False if there is then no image, or one that hangs. */
static bool boot(struct host_tag *tag)
{
    struct image_header header;
    const uint8_t *image = flash_at(&tag->board.flash, FLASH_RUNNING_SLOT);
    if (boot_prepare(&tag->board.flash) == BOOT_NO_IMAGE ||
        !image_read_header(&header, image, IMAGE_MAX_BYTES))
        return false;
    tag->board.firmware_version = header.version;
    return memcmp(image + IMAGE_HEADER_BYTES, HOST_HANGING_PROGRAM, strlen(HOST_HANGING_PROGRAM)) != 0;
}

static void load_first_image(struct flash_model *flash, uint8_t board)
{
    uint8_t image[IMAGE_HEADER_BYTES + sizeof FIRST_PROGRAM - 1];
    struct image_header header = {
        .magic = IMAGE_MAGIC, .format = IMAGE_FORMAT, .board = board, .version = 1, .length = sizeof image};
    image_write_header(image, &header);
    memcpy(image + IMAGE_HEADER_BYTES, FIRST_PROGRAM, sizeof image - IMAGE_HEADER_BYTES);
    /* The CRC covers part of the header, so the header is written before and after it. */
    header.crc = image_crc(image, sizeof image);
    image_write_header(image, &header);
    flash_model_load(flash, FLASH_RUNNING_SLOT, image, sizeof image);
}

static struct sim_processor new_tag(struct sim_device *device, const struct host_core *core, uint8_t code)
{
    struct host_tag *tag = sim_allocate(1, sizeof *tag);
    struct sim_processor processor = runner_init(&tag->runner, device, core);
    tag->port = host_serial_port(&tag->runner);
    tag->board = (struct tag_board){
        .context = &tag->runner,
        .code = code,
        .clock = device->energy.rc_clock ? BOARD_CLOCK_RC : BOARD_CLOCK_CRYSTAL,
        .flash = host_flash(&tag->runner),
        .panel = host_panel_bus(&tag->runner),
        .now = runner_local_now,
        .encrypt = encrypt_block,
        .random = draw_random,
        .battery_millivolts = battery_millivolts,
        .chip_celsius = chip_celsius,
        .set_led = set_led,
    };
    load_first_image(device->flash, code);
    return processor;
}

static const struct action *start_radio_tag(void *board, void *ram)
{
    struct host_tag *tag = board;
    return boot(tag) ? tag_start(ram, &tag->board) : NULL;
}

static const struct action *step_radio_tag(void *ram, const struct outcome *outcome)
{
    return tag_step(ram, outcome);
}

struct sim_processor host_tag_new(struct sim_device *device)
{
    static const struct host_core core = {sizeof(struct tag), start_radio_tag, step_radio_tag, true};
    return new_tag(device, &core, BOARD_SIMULATED);
}

static const struct action *start_wired_tag(void *board, void *ram)
{
    struct host_tag *tag = board;
    return boot(tag) ? wired_tag_start(ram, &tag->board, &tag->port) : NULL;
}

static const struct action *step_wired_tag(void *ram, const struct outcome *outcome)
{
    return wired_tag_step(ram, outcome);
}

struct sim_processor host_wired_tag_new(struct sim_device *device)
{
    static const struct host_core core = {sizeof(struct wired_tag), start_wired_tag, step_wired_tag, true};
    return new_tag(device, &core, BOARD_SIMULATED | BOARD_WIRED);
}
