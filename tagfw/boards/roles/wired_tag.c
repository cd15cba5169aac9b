/* The wired tag's main: runs its core on the development kit's serial port. */
#include "tagfw/tag/wired_tag.h"
#include "tag_board.h"
#include "tagfw/nrf52/actions.h"
#include "tagfw/nrf52/serial.h"

TAG_IMAGE_HEADER(BOARD_CODE | BOARD_WIRED);

/* Room for the longest message and the heartbeats that arrive during a refresh. It handles one job at a time,
 * so it needs less than an access point. */
static uint8_t from_gateway[2048], to_gateway[256];
static struct wired_tag tag;

int main(void)
{
    const struct tag_board *board = tag_board_open();
    const struct serial_port port =
        serial_open(from_gateway, sizeof from_gateway, to_gateway, sizeof to_gateway);
    for (const struct action *action = wired_tag_start(&tag, board, &port);;) {
        struct outcome outcome = actions_perform(action);
        action = wired_tag_step(&tag, &outcome);
    }
}
