/* What a label from the built-in templates costs the CPU of an emulated tag. It counts every instruction
 * from the first frame to the status after the refresh, so decrypting, checking and writing to the panel
 * are included. */
#pragma once

#include "proto/panel.h"

struct decoding_cost {
    uint64_t instructions;
    double share; /* Their charge, divided by that of the panel's full refresh. */
};

struct decoding_costs {
    struct decoding_cost first_label;
    struct decoding_cost price_change;
    struct decoding_cost offer; /* Another layout, and red where the glass has it. */
};

/* `elf` is as for images_path. */
struct decoding_costs decoding_measure(const char *elf, const struct panel *panel);
