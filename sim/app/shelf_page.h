/* The files of the shelf page, which shows every tag's glass. They are compiled into the program. */
#pragma once

#include "sim/app/http.h"

/* Answers a GET of one of them; false for any other request. */
bool shelf_page_answer(struct http_request *request);
