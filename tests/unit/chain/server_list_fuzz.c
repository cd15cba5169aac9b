/* The input is the value of --nats. */
#include "server/chain/server_list.h"

int LLVMFuzzerTestOneInput(const char *data, size_t size);

int LLVMFuzzerTestOneInput(const char *data, size_t size)
{
    char *text = xstrndup(data, size);
    struct server_list list;
    struct error error;
    bool is_read = server_list_read(text, &list, &error);
    if (is_read ? list.count == 0 : error.kind != ERROR_USAGE)
        abort();
    for (size_t i = 0; is_read && i < list.count; i++)
        if (!*list.items[i].host || list.items[i].port == 0 || !list.items[i].login != !list.items[0].login)
            abort();
    server_list_free(&list);
    free(text);
    return 0;
}
