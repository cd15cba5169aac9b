/* Guesses the legacy code page of text that is not Unicode. Safe on any thread. */
#pragma once

#include "server/import/formats/encoding.h"

/* Always sets encoding->name, and sets encoding->alternative when the guess is close. `locale` is the
 * store's, and breaks ties. */
void guess_code_page(const char *bytes, size_t size, const char *locale, struct encoding *encoding);
