/* The order and the waits of the watched folder, with real files and in virtual time. */
#include "server/base/instant.h"
#include "server/import/apply/folder.h"
#include "tests/unit/support/test.h"

#include <fcntl.h>
#include <ftw.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char path[sizeof "/tmp/inkrail-test-XXXXXX"];
static struct folder folder;
static int64_t now;

static int set_up(void **state)
{
    (void)state;
    memcpy(path, "/tmp/inkrail-test-XXXXXX", sizeof path);
    folder = (struct folder){.path = mkdtemp(path)};
    now = HOUR_MS;
    return !folder_open(&folder, NULL) || chdir(path) != 0;
}

static int remove_one(const char *name, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(name);
}

static int tear_down(void **state)
{
    (void)state;
    folder_close(&folder);
    return chdir("/") != 0 || nftw(path, remove_one, 4, FTW_DEPTH | FTW_PHYS) != 0;
}

/* Adds a line at the virtual time, and returns `file`. */
static int add_line(int file)
{
    assert_int_equal(write(file, "a,b\n", 4), 4);
    struct timespec time = {now / SECOND_MS, 0};
    assert_int_equal(futimens(file, (struct timespec[]){time, time}), 0);
    return file;
}

static int begin(const char *name)
{
    return add_line(open(name, O_WRONLY | O_CREAT | O_TRUNC, 0600));
}

/* Looks into the folder once a second, and expects no file until `name` in the last one. */
static void expect_after(int seconds, const char *name)
{
    for (int second = 1; second <= seconds; second++) {
        now += SECOND_MS;
        char *next = folder_next(&folder, now);
        assert_string_equal(next ? next : "", second == seconds && name ? name : "");
        free(next);
    }
}

static void put_aside(const char *name, bool can_move)
{
    json_t *report = json_object();
    assert_int_equal(folder_put_aside(&folder, name, false, report, now, NULL), can_move);
    json_decref(report);
}

/* Of the only passed file, or -1. */
static int passed_state(void)
{
    size_t count;
    struct passed_file *files = folder_passed_files(&folder, &count);
    assert_in_range(count, 0, 1);
    int state = count ? (int)files[0].state : -1;
    free(files);
    return state;
}

static void test_files_left_open_are_passed_over_together_after_half_a_minute(void **state)
{
    (void)state;
    int first = begin("a"), second = begin("b");
    close(begin("c"));
    expect_after(31, "c");
    assert_int_equal(folder_turn(&folder, "c"), 0);
    put_aside("c", true);

    close(begin("d"));
    expect_after(3, "d");
    put_aside("d", true);
    close(second);
    expect_after(1, "b");
    assert_int_equal(folder_turn(&folder, "b"), 2);
    put_aside("b", true);
    expect_after(1, NULL);
    assert_int_equal(passed_state(), PASSED_STUCK);
    close(first);
}

static void test_a_file_that_began_first_goes_first_although_it_ends_last(void **state)
{
    (void)state;
    int slow = begin("slow");
    expect_after(2, NULL);
    close(begin("quick"));
    expect_after(10, NULL);
    close(add_line(slow));
    expect_after(3, "slow");
    assert_int_equal(passed_state(), -1);
}

static void test_a_growing_file_is_stuck_only_after_ten_minutes(void **state)
{
    (void)state;
    int file = begin("slow");
    for (int seconds = 10; seconds <= 610; seconds += 10) {
        add_line(file);
        expect_after(10, NULL);
        assert_int_equal(passed_state(), seconds <= 30 ? -1 : seconds <= 600 ? PASSED_SLOW : PASSED_STUCK);
    }
    close(file);
}

static void test_a_passed_file_that_is_begun_anew_is_a_new_file(void **state)
{
    (void)state;
    int file = add_line(begin("prices"));
    expect_after(40, NULL);
    folder.has_news = false;
    close(file);
    close(begin("prices"));
    expect_after(3, "prices");
    assert_int_equal(folder_turn(&folder, "prices"), 0);
    assert_true(folder.has_news);
}

static void test_a_file_that_cannot_be_moved_is_read_once_and_blocks_nothing(void **state)
{
    (void)state;
    assert_int_equal(rmdir("done"), 0);
    close(begin("later"));
    assert_int_equal(symlink("nowhere", "done"), 0);
    close(begin("first"));
    expect_after(3, "first");
    put_aside("first", false);
    assert_int_equal(passed_state(), PASSED_UNMOVABLE);
    expect_after(1, "later");
}

int main(void)
{
#define folder_test(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
    const struct CMUnitTest tests[] = {
        folder_test(test_files_left_open_are_passed_over_together_after_half_a_minute),
        folder_test(test_a_file_that_began_first_goes_first_although_it_ends_last),
        folder_test(test_a_growing_file_is_stuck_only_after_ten_minutes),
        folder_test(test_a_passed_file_that_is_begun_anew_is_a_new_file),
        folder_test(test_a_file_that_cannot_be_moved_is_read_once_and_blocks_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
