/* Processors that run the firmware's portable code (its cores, in tagfw/tag and tagfw/ap), compiled for
 * the host. The device must outlive its processor, which is freed through its `free`. */
#pragma once

#include "sim/world/device.h"

/* Both need a device whose flash holds an identity record, and load a dummy image of version 1 into it.
 * After an upgrade the tag reports the new image's version, but goes on running the same compiled code. */
struct sim_processor host_tag_new(struct sim_device *device);
struct sim_processor host_wired_tag_new(struct sim_device *device);

/* An image whose program starts with this text acts as if it hung, until the watchdog restarts the tag. */
#define HOST_HANGING_PROGRAM "HANG"

struct sim_processor host_access_point_new(struct sim_device *device);
