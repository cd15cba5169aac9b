/* Each test blocks in a read that only the watch can end. */
#include "server/base/clock.h"
#include "server/chain/line_watch.h"
#include "tests/unit/support/test.h"

#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

struct line {
    int listener, client;
    uint16_t port;
};

static struct line dial_a_silent_server(void)
{
    struct line line = {socket(AF_INET, SOCK_STREAM, 0), socket(AF_INET, SOCK_STREAM, 0), 0};
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    assert_int_equal(bind(line.listener, (struct sockaddr *)&address, size), 0);
    assert_int_equal(listen(line.listener, 1), 0);
    assert_int_equal(getsockname(line.listener, (struct sockaddr *)&address, &size), 0);
    assert_int_equal(connect(line.client, (struct sockaddr *)&address, size), 0);
    line.port = ntohs(address.sin_port);
    return line;
}

static void expect_shutdown(struct line line, struct line_watch *watch, const char *cause)
{
    char byte;
    assert_int_equal(read(line.client, &byte, 1), 0);
    assert_non_null(strstr(line_watch_cause(watch), cause));
    line_watch_stop(watch);
    close(line.client);
    close(line.listener);
}

static void test_a_stop_ends_a_wait_on_that_line_alone(void **state)
{
    (void)state;
    struct line other = dial_a_silent_server();
    struct line line = dial_a_silent_server();
    atomic_bool stopping = true;
    expect_shutdown(line, line_watch_start("127.0.0.1", line.port, &stopping), "stopping");
    assert_int_equal(send(other.client, "x", 1, MSG_NOSIGNAL), 1);
    close(other.client);
    close(other.listener);
}

static void test_silence_after_the_login_ends_a_wait(void **state)
{
    (void)state;
    struct line line = dial_a_silent_server();
    int64_t began = clock_steady();
    struct line_watch *watch = line_watch_start("127.0.0.1", line.port, NULL);
    line_watch_logged_in(watch);
    expect_shutdown(line, watch, "silent");
    assert_true(clock_steady() - began >= LINE_SILENCE_MS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_stop_ends_a_wait_on_that_line_alone),
    };
    const struct CMUnitTest slow_tests[] = {
        cmocka_unit_test(test_silence_after_the_login_ends_a_wait),
    };
    return cmocka_run_group_tests(tests, NULL, NULL) +
           (test_is_full() ? cmocka_run_group_tests(slow_tests, NULL, NULL) : 0);
}
