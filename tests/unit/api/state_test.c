#include "server/api/request.h"
#include "tests/unit/support/test.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static void test_the_state_is_made_once_and_another_size_aborts(void **state)
{
    (void)state;
    struct api_request *request = request_new(NULL);
    int64_t *number = api_state(request, sizeof *number);
    assert_int_equal(*number, 0);
    assert_ptr_equal(api_state(request, sizeof *number), number);

    pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        api_state(request, 2 * sizeof *number);
        _exit(0);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
    request_free(request);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_state_is_made_once_and_another_size_aborts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
