/* The radio tag's main: runs its core on the nRF52 port. */
#include "tagfw/tag/tag.h"
#include "tag_board.h"
#include "tagfw/nrf52/actions.h"
#include "tagfw/nrf52/radio.h"

TAG_IMAGE_HEADER(BOARD_CODE);

static struct tag tag;

int main(void)
{
    const struct tag_board *board = tag_board_open();
    radio_init();
    for (const struct action *action = tag_start(&tag, board);;) {
        struct outcome outcome = actions_perform(action);
        action = tag_step(&tag, &outcome);
    }
}
