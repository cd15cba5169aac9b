#include "server/chain/server_list.h"

#include <string.h>

#define DEFAULT_PORT 4222

static bool read_port(const char *text, uint16_t *port)
{
    size_t digits = strspn(text, "0123456789");
    long number = digits <= 5 ? strtol(text, NULL, 10) : 0;
    *port = *text ? (uint16_t)number : DEFAULT_PORT;
    return !*text || (!text[digits] && number >= 1 && number <= UINT16_MAX);
}

/* Cuts `url` into its parts. A password may hold any character but a comma. */
static bool read_url(char *url, struct nats_server *server)
{
    url += strspn(url, " ");
    char *scheme_end = strstr(url, "://");
    char *host = scheme_end ? scheme_end + 3 : url;
    char *login_end = strrchr(host, '@');
    if (login_end) {
        *login_end = '\0';
        server->login = *host ? xstrdup(host) : NULL;
        host = login_end + 1;
    }
    host[strcspn(host, "/ ")] = '\0';

    char *colon = strrchr(host, ':');
    bool has_port = colon && !strchr(colon, ']');
    if (has_port)
        *colon = '\0';
    size_t length = strlen(host);
    if (host[0] == '[' && host[length - 1] == ']') {
        host[length - 1] = '\0';
        host++;
    }
    server->host = xstrdup(*host ? host : "localhost");
    return read_port(has_port ? colon + 1 : "", &server->port);
}

static void share_first_login(struct server_list *list)
{
    const char *first = NULL;
    for (size_t i = 0; !first && i < list->count; i++)
        first = list->items[i].login;
    for (size_t i = 0; i < list->count; i++)
        if (!list->items[i].login)
            list->items[i].login = xstrdup(first);
}

bool server_list_read(const char *text, struct server_list *list, struct error *error)
{
    *list = (struct server_list){.items = xcalloc(strlen(text) + 1, sizeof *list->items)};
    char *copy = xstrdup(text);
    bool good = true;
    for (char *rest = copy, *url; good && (url = strsep(&rest, ","));)
        if (url[strspn(url, " ")])
            good = read_url(url, &list->items[list->count++]);
    free(copy);
    share_first_login(list);
    if (!good)
        return FAIL(error, ERROR_USAGE, "--nats: the port of URL %zu is not a number from 1 to 65535",
                    list->count);
    return list->count > 0 || FAIL(error, ERROR_USAGE, "--nats: is not a list of URLs");
}

void server_list_free(struct server_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i].login);
        free(list->items[i].host);
    }
    free(list->items);
    *list = (struct server_list){0};
}
