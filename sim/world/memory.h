/* Allocation for the simulator's libraries. These abort when memory runs out, and never return NULL. The
 * caller frees the result with free(). */
#pragma once

#include <stddef.h>

/* sim_allocate zeroes the memory; sim_reallocate does not zero what it adds. */
void *sim_allocate(size_t count, size_t size);
void *sim_reallocate(void *memory, size_t count, size_t size);
