/* The struct tag_board of an nRF52 board, which the radio tag and the wired tag share. */
#pragma once

#include "proto/board.h"
#include "proto/image.h"
#include "tagfw/hal/board.h"

/* Defines the header that the linker puts first. Signing fills in the rest of it. */
#define TAG_IMAGE_HEADER(board_code)                                                                         \
    extern const char image_length[];                                                                        \
    __attribute__((section(".image_header"), used)) static const struct image_header header = {              \
        .magic = IMAGE_MAGIC,                                                                                \
        .format = IMAGE_FORMAT,                                                                              \
        .board = (board_code),                                                                               \
        .version = IMAGE_VERSION,                                                                            \
        .length = (uintptr_t)image_length,                                                                   \
    }

/* Starts the clocks and sets up the pins, once. The board is static. */
const struct tag_board *tag_board_open(void);
