#include "sim/app/shelf_page.h"

#include <string.h>

#include "server/base/embedded.h"

extern const struct embedded_file shelf_files[];

static const struct {
    const char *path, *file, *type;
} served[] = {
    {"/", "index.html", "text/html; charset=utf-8"},
    {"/shelf.css", "shelf.css", "text/css; charset=utf-8"},
    {"/shelf.js", "shelf.js", "text/javascript; charset=utf-8"},
};

static const struct embedded_file *find_file(const char *name)
{
    const struct embedded_file *file = shelf_files;
    while (strcmp(file->name, name) != 0)
        file++;
    return file;
}

bool shelf_page_answer(struct http_request *request)
{
    for (size_t i = 0; i < COUNT_OF(served); i++) {
        if (strcmp(request->method, "GET") == 0 && strcmp(request->path, served[i].path) == 0) {
            const struct embedded_file *file = find_file(served[i].file);
            http_answer(request, 200, served[i].type, file->data, (size_t)(file->end - file->data));
            return true;
        }
    }
    return false;
}
