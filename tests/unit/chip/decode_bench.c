/* The CPU's charge for a label, as a share of each panel's refresh. The Solum tag has the least efficient
 * CPU of the three boards, with no cache and no DC/DC. */
#include <stdio.h>

#include "tests/unit/chip/decoding.h"

static void print_cost(struct decoding_cost cost)
{
    printf("  %6.1f M %5.1f%%", (double)cost.instructions / 1e6, 100 * cost.share);
}

int main(void)
{
    printf("Instructions on the emulated nRF52811 (LDO), and their charge as a share of the refresh; target "
           "10%%\n");
    printf("  %-16s%17s%17s%17s\n", "panel", "first label", "price change", "offer");
    for (size_t i = 0; i < panel_count(); i++) {
        struct decoding_costs costs = decoding_measure("tag-solum-m3.elf", panel_at(i));
        printf("  %-16s", panel_at(i)->id);
        print_cost(costs.first_label);
        print_cost(costs.price_change);
        print_cost(costs.offer);
        printf("\n");
    }
    return 0;
}
