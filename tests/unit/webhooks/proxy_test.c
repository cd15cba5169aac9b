/* The guard on addresses, with a proxy named in the environment. This program replaces connect() and
 * getaddrinfo(), so that even a broken guard reaches nothing but the proxy here, which forwards nothing. */
#include "server/base/alloc.h"
#include "server/webhooks/sender.h"
#include "tests/unit/support/test.h"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <dlfcn.h>
#include <errno.h>
#include <netdb.h>
#include <pthread.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static struct sockaddr_in proxy_address;
static int listener;
static pthread_t proxy_thread;
static atomic_int to_proxy, to_others; /* Attempts to connect. */

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int connect(int socket, __CONST_SOCKADDR_ARG address, socklen_t size)
{
    if (size == sizeof proxy_address && memcmp(address.__sockaddr__, &proxy_address, size) == 0) {
        to_proxy++;
        return (int)syscall(SYS_connect, socket, &proxy_address, size);
    }
    to_others++;
    errno = ENETUNREACH;
    return -1;
}

/* Knows two names, and asks no name server. */
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int getaddrinfo(const char *name, const char *port, const struct addrinfo *hints, struct addrinfo **found)
{
    __typeof__(&getaddrinfo) real;
    *(void **)&real = dlsym(RTLD_NEXT, "getaddrinfo");
    if (strcmp(name, "till.test") == 0)
        name = "127.0.0.2";
    else if (strcmp(name, "link-local.test") == 0)
        name = "169.254.0.7";
    struct addrinfo numeric = {.ai_flags = AI_NUMERICHOST, .ai_socktype = hints->ai_socktype};
    return real(name, port, &numeric, found);
}

static void *run_proxy(void *unused)
{
    static const char answer[] = "HTTP/1.1 204 No Content\r\nConnection: close\r\n\r\n";
    for (int client; (client = accept(listener, NULL, NULL)) >= 0; close(client)) {
        char request[4096];
        if (read(client, request, sizeof request) <= 0)
            continue;
        send(client, answer, strlen(answer), MSG_NOSIGNAL);
        shutdown(client, SHUT_WR);
        while (read(client, request, sizeof request) > 0)
            continue;
    }
    return unused;
}

static int start_proxy(void **state)
{
    (void)state;
    socklen_t size = sizeof proxy_address;
    proxy_address = (struct sockaddr_in){.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    listener = socket(AF_INET, SOCK_STREAM, 0);
    return curl_global_init(CURL_GLOBAL_DEFAULT) || bind(listener, (struct sockaddr *)&proxy_address, size) ||
           getsockname(listener, (struct sockaddr *)&proxy_address, &size) || listen(listener, 8) ||
           pthread_create(&proxy_thread, NULL, run_proxy, NULL);
}

static int stop_proxy(void **state)
{
    (void)state;
    shutdown(listener, SHUT_RDWR);
    pthread_join(proxy_thread, NULL);
    curl_global_cleanup();
    return close(listener);
}

/* A `variable` of NULL sets no proxy. */
static void set_proxy(const char *variable, const char *scheme)
{
    char *url = xasprintf("%s://127.0.0.1:%d", scheme, ntohs(proxy_address.sin_port));
    clearenv();
    if (variable)
        setenv(variable, url, 1);
    free(url);
}

static struct error call(const char *scheme, const char *host)
{
    static const atomic_bool give_up;
    char secret[WEBHOOK_SECRET_SIZE];
    webhook_make_secret(secret);
    json_t *webhook = json_pack("{so ss s[{si ss ss}]}", "url", json_sprintf("%s://%s/hook", scheme, host),
                                "secret", secret, "calls", "id", 1, "event_id", "1", "body", "{}");
    struct webhook_outcome outcome;
    to_proxy = to_others = 0;
    webhook_send(webhook, &give_up, &outcome);
    json_decref(webhook);
    return outcome.failure;
}

static void assert_link_local_hosts_are_refused(const char *scheme)
{
    static const char *const hosts[] = {
        "169.254.0.7", "link-local.test", "link-local.test:8080", "till.test@169.254.0.7", "0xa9fe0007",
        "2851995655",  "169.254.7",       "%31%369.254.0.7",      "[::ffff:169.254.0.7]",  "[fe80::7]",
    };
    for (size_t i = 0; i < COUNT_OF(hosts); i++) {
        struct error failure = call(scheme, hosts[i]);
        if (to_proxy || to_others || !strstr(failure.message, "link-local"))
            fail_msg("%s://%s was not refused: %s", scheme, hosts[i], failure.message);
    }
}

static void no_proxy_is_asked_for_a_link_local_address(void **state)
{
    static const char *const cases[][3] = {
        {"http_proxy", "http", "http"}, {"https_proxy", "http", "https"}, {"HTTPS_PROXY", "http", "https"},
        {"all_proxy", "http", "http"},  {"ALL_PROXY", "socks5h", "http"},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        set_proxy(cases[i][0], cases[i][1]);
        call(cases[i][2], "till.test");
        assert_int_equal(to_proxy, 1);
        assert_link_local_hosts_are_refused(cases[i][2]);
        call(cases[i][2], "169.254.0.7.");
        assert_int_equal(to_proxy, 0);
    }
}

static void other_hosts_are_called_through_the_proxy(void **state)
{
    (void)state;
    set_proxy("http_proxy", "http");
    assert_int_equal(call("http", "till.test").kind, ERROR_NONE);
    assert_int_equal(call("http", "known-only-to-the-proxy.test").kind, ERROR_NONE);
}

static void a_link_local_address_is_not_called_directly(void **state)
{
    (void)state;
    set_proxy(NULL, "http");
    call("http", "till.test");
    assert_int_equal(to_others, 1);
    assert_link_local_hosts_are_refused("http");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_proxy_is_asked_for_a_link_local_address),
        cmocka_unit_test(other_hosts_are_called_through_the_proxy),
        cmocka_unit_test(a_link_local_address_is_not_called_directly),
    };
    return cmocka_run_group_tests(tests, start_proxy, stop_proxy);
}
