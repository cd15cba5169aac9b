/* Guesses the legacy code page of text that is not Unicode. */
#pragma once

#include "server/import/formats/encoding.h"

void guess_code_page(const char *bytes, size_t size, const char *locale, struct encoding *encoding);
