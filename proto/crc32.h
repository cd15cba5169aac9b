/* The CRC-32 that protects link frames, records in flash, firmware images and pictures. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The CRC-32 of zlib and PNG. Start with a `crc` of 0, or go on from an earlier result. */
uint32_t crc32_update(uint32_t crc, const void *data, size_t length);
