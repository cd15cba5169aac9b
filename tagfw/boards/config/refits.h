/* A refit is a way in which a board's hardware differs from the usual. The build defines these as true for
 * the refits named in INKRAIL_FIRMWARE_REFITS; see docs/firmware.md. */
#pragma once

/* The panel's bus is 3-wire. */
#ifndef REFIT_THREE_WIRE
#define REFIT_THREE_WIRE false
#endif

/* A 32,768 Hz crystal is fitted. */
#ifndef REFIT_CRYSTAL
#define REFIT_CRYSTAL false
#endif

/* The DC/DC regulator's inductors are fitted. */
#ifndef REFIT_DCDC
#define REFIT_DCDC false
#endif
