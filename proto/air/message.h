/* The plain text of sealed messages: commands from the gateway, and the status from a tag.
 * docs/air-protocol.md gives their bytes. The enums' values are on the air, so never renumber them. The
 * caller owns all memory. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The most pictures that a tag keeps for later: the end of a running offer, and the start and the end of the
 * next. Release 1's firmware keeps one. */
#define AIR_MAX_STAGED 3u

/* Each comment starts with the members of struct air_command that the kind uses. */
enum air_command_kind {
    AIR_PING = 1,    /* Nothing to do. Once it is handled, no earlier command can still take effect. */
    AIR_PICTURE,     /* generation, flags, part. The last part commits the diff. */
    AIR_REFRESH,     /* flags. Redraws the current picture in full. */
    AIR_LOCATE,      /* seconds. Flashes the LED. */
    AIR_ARM,         /* generation, slot, delays_ms[0]. Sets the first staged picture's switch time. */
    AIR_WITHDRAW,    /* Drops the staged pictures. */
    AIR_FIRMWARE,    /* image, part. After the last part the tag restarts into the image. */
    AIR_ARM_SEVERAL, /* generation, slot, count, offer_ends, delays_ms. Arms up to that picture. */
};

enum air_command_flag {
    AIR_STAGE = 1,   /* Keep the picture for an AIR_ARM. */
    AIR_FORCE = 2,   /* Refresh even outside the glass's temperature range. */
    AIR_PARTIAL = 4, /* Refresh partially, if the glass can and holds the previous picture. */
    AIR_APPEND = 8,  /* With AIR_STAGE: keep it behind the staged pictures, not in their place. */
};

/* Diffs and firmware images are sent in parts, in order. Every part but the last has exactly this length,
 * which is whole flash words and leaves room in a message for the command's fields and the seal. */
#define AIR_PART_BYTES 960u

struct air_command {
    uint8_t kind;  /* An enum air_command_kind. */
    uint8_t flags; /* Of enum air_command_flag. */
    uint16_t seconds;
    uint16_t slot; /* A switch comes its delay after the start of this slot, which is 0 to 64 s past. */
    /* For `generation`, and then for the pictures before it. They run backwards so that they still fit if the
     * tag switches while the command is on its way. */
    uint32_t delays_ms[AIR_MAX_STAGED];
    uint8_t count;       /* Of those delays. */
    uint8_t offer_ends;  /* Bit n: the switch of delays_ms[n] ends an offer, so it outlasts a restart. */
    uint32_t generation; /* The gateway's number for this send of a picture; never 0. */
    uint32_t image;      /* The image's CRC, from its header. */
    uint32_t total;      /* Bytes in all the parts. */
    uint32_t offset;     /* Of this part. */
    const uint8_t *part;
    size_t part_length;
};

/* AIR_PICTURE is the longest command, with 12 bytes before its part. */
#define AIR_MAX_COMMAND_BYTES (12u + AIR_PART_BYTES)

/* `out` has room for AIR_MAX_COMMAND_BYTES. Returns the length. */
size_t air_write_command(uint8_t *out, const struct air_command *command);
/* `part` then points into `bytes`. False for a malformed command or an unknown kind. */
bool air_read_command(struct air_command *command, const uint8_t *bytes, size_t length);

enum air_status_flag {
    AIR_DRAWN = 1,       /* The refresh of `generation` has finished: that picture is on the glass. */
    AIR_REFRESH_DUE = 2, /* The current picture still needs a refresh. */
    AIR_ARMED = 4,       /* The first staged picture has a switch time. */
    AIR_BUTTON = 8,      /* Pressed since the last status. */
    AIR_RC_CLOCK = 16,   /* The tag has no 32,768 Hz crystal, so it listens longer and uses more battery. */
    AIR_RESUMED = 32,    /* The countdown was taken up again after a restart, and will end late. */
};

/* Why the last refresh could not be done. */
enum air_refresh_error {
    AIR_NO_REFRESH_ERROR,
    AIR_TOO_COLD,
    AIR_TOO_HOT,
    AIR_LOW_VOLTAGE,
    AIR_GLASS_BROKEN,
    AIR_STUCK_BUSY,      /* The controller's BUSY line did not change in time. */
    AIR_PICTURE_DAMAGED, /* The picture in flash fails its check: send a whole diff. */
};

/* What became of the last command. */
enum air_result {
    AIR_OK,
    AIR_UNKNOWN_COMMAND,
    AIR_OUT_OF_ORDER, /* A part before this one is missing. */
    AIR_WRONG_BASE,   /* This and the next three are as in enum picture_result. */
    AIR_MISSING_STAMP,
    AIR_BAD_DATA,
    AIR_NO_ROOM,
    AIR_NOT_STAGED, /* An arm names a generation that is not staged, or lacks a delay for an earlier one. */
    AIR_STALE_SLOT, /* An arm came too late to be trusted: send another. */
    AIR_IMAGE_REFUSED, /* For another board, not newer than the running one, or damaged. */
};

enum air_firmware_state {
    AIR_FIRMWARE_NONE,
    AIR_FIRMWARE_RECEIVING,
    AIR_FIRMWARE_ON_TRIAL,
    AIR_FIRMWARE_INSTALLED,
    AIR_FIRMWARE_ROLLED_BACK,
};

/* The unit of `capacity_pages`. */
#define AIR_CAPACITY_PAGE_BYTES 4096u

struct air_status {
    uint32_t handled;           /* The counter of the last command handled in this session; 0 for none. */
    uint32_t generation;        /* Of the current picture; 0 for none. */
    uint32_t check;             /* The current picture's CRC; see docs/picture-format.md. */
    uint32_t staged_generation; /* Of the first staged picture; 0 for none. */
    uint32_t firmware_version;
    uint32_t image;          /* The CRC of the image that `firmware_state` is about. */
    uint32_t image_received; /* Where its transfer resumes; a multiple of AIR_PART_BYTES. */
    uint16_t battery_mv;
    uint8_t capacity_pages; /* The longest picture diff that the tag has room for. */
    uint8_t flags;
    uint8_t refresh_error;
    uint8_t result;
    uint8_t firmware_state;
    uint8_t board; /* See proto/board.h. */
    uint8_t panel; /* The panel's code; see proto/panel.h. */
    int8_t celsius;
    int8_t rssi; /* Of the last beacon, in dBm. */

    /* Release 1's firmware does not send these, and they then read as 0. */
    uint8_t boot_id;   /* Drawn anew at each restart; never 0. */
    uint32_t uptime_s; /* Since that restart, at the access points' rate. It wraps after 24 bits. */
    uint16_t later_staged[AIR_MAX_STAGED - 1]; /* Each one's generation less the first's; 0 for none. */
};

#define AIR_SHORT_STATUS_BYTES 38u /* Release 1's. */
#define AIR_STATUS_BYTES 46u

/* How many pictures the tag can stage. */
static inline unsigned air_staging_places(const struct air_status *status)
{
    return status->boot_id ? AIR_MAX_STAGED : 1;
}

/* The generation that is staged at this place, from 0; or 0 for none. */
uint32_t air_staged_generation(const struct air_status *status, unsigned place);

void air_write_status(uint8_t out[AIR_STATUS_BYTES], const struct air_status *status);
/* False if it is too short. Bytes past the known fields are ignored, so that later firmware can add some. */
bool air_read_status(struct air_status *status, const uint8_t *bytes, size_t length);
