/* Registers the simulated tags and access points with the gateway, through its public API. These calls
 * block. */
#pragma once

#include <signal.h>

#include "sim/app/options.h"
#include "sim/store/store.h"

struct enrolment;

/* Waits up to 30 s, or until `*stop` is set, for a gateway that is still starting. `options` must outlive
 * the result, which enrolment_close() frees. */
struct enrolment *enrolment_open(const struct options *options, const volatile sig_atomic_t *stop,
                                 struct error *error);
void enrolment_close(struct enrolment *enrolment);

/* Leaves out tags whose identity came from `inkrail provision`, which has enrolled them already. */
bool enrol_tags(struct enrolment *enrolment, const struct sim_nodes *tags, struct error *error);

/* `number` goes into its name. Returns the HOST:PORT to which it is to connect, which the caller frees. */
char *enrol_access_point(struct enrolment *enrolment, const struct sim_node *access_point, size_t number,
                         struct error *error);
