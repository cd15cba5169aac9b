/* Reads an Intel HEX file. */
#include <ctype.h>

#include "sim/chip/formats.h"

enum record_type {
    RECORD_DATA,
    RECORD_END,
    RECORD_SEGMENT,
    RECORD_SEGMENT_ENTRY,
    RECORD_UPPER_ADDRESS,
    RECORD_ENTRY,
};

/* A record's bytes, in order; a checksum follows the data. */
enum {
    AT_LENGTH,
    AT_ADDRESS,
    AT_TYPE = 3,
    AT_DATA,
    MAX_RECORD_BYTES = AT_DATA + UINT8_MAX + 1,
};

struct text {
    const uint8_t *at, *end;
};

static unsigned digit_value(uint8_t digit)
{
    return isdigit(digit) ? digit - '0' : tolower(digit) - 'a' + 10;
}

static const char *read_record(struct text *text, uint8_t record[MAX_RECORD_BYTES])
{
    while (text->at < text->end && isspace(*text->at))
        text->at++;
    if (text->at == text->end)
        return "the HEX file has no end record";
    if (*text->at++ != ':')
        return "a HEX record does not begin with a colon";
    uint8_t sum = 0;
    for (size_t i = 0; i == 0 || i <= (size_t)AT_DATA + record[AT_LENGTH]; i++, text->at += 2) {
        if (text->end - text->at < 2 || !isxdigit(text->at[0]) || !isxdigit(text->at[1]))
            return "a HEX record is cut short";
        record[i] = digit_value(text->at[0]) << 4 | digit_value(text->at[1]);
        sum += record[i];
    }
    return sum == 0 ? NULL : "a HEX record fails its checksum";
}

static uint32_t big_endian(const uint8_t bytes[2])
{
    return bytes[0] << 8 | bytes[1];
}

const char *firmware_parse_hex(struct sim_firmware *firmware, const uint8_t *bytes, size_t length)
{
    struct text text = {bytes, bytes + length};
    uint32_t base = 0;
    for (;;) {
        uint8_t record[MAX_RECORD_BYTES] = {0};
        const char *problem = read_record(&text, record);
        if (problem || record[AT_TYPE] == RECORD_END)
            return problem;
        switch (record[AT_TYPE]) {
        case RECORD_DATA:
            problem = firmware_place(firmware, base + big_endian(record + AT_ADDRESS), record + AT_DATA,
                                     record[AT_LENGTH]);
            break;
        case RECORD_SEGMENT:
        case RECORD_UPPER_ADDRESS:
            /* A segment counts in units of 16 bytes, an upper address in units of 64 KB. */
            base = big_endian(record + AT_DATA) << (record[AT_TYPE] == RECORD_SEGMENT ? 4 : 16);
            problem = record[AT_LENGTH] == 2 ? NULL : "a HEX address record has the wrong length";
            break;
        case RECORD_SEGMENT_ENTRY:
        case RECORD_ENTRY:
            break; /* A Cortex-M starts from its vector table. */
        default:
            problem = "a HEX record is of an unknown type";
        }
        if (problem)
            return problem;
    }
}
