#include "server/delivery/reconcile.h"
#include "tests/unit/support/test.h"

static const struct delivery_rules rules = {.cycle_ms = 2000, .status_period_ms = 240 * SECOND_MS};
static const struct moment start = {.wall = 20000 * DAY_MS, .steady = 5 * DAY_MS};

static struct moment after(int64_t milliseconds)
{
    return (struct moment){start.wall + milliseconds, start.steady + milliseconds};
}

static struct picture_hash hash_of(unsigned price)
{
    return (struct picture_hash){{(uint8_t)price}};
}

/* Generation n has price n, and the first is on the glass. */
static struct tag shown_tag(void)
{
    struct tag tag = {
        .panel = panel_at(0),
        .subject = SUBJECT_PRODUCT,
        .revisions = {.any = 5, .content = 5},
        .contact = {.has_session = true,
                    .status = {.generation = 1, .check = 101, .flags = AIR_DRAWN, .panel = panel_at(0)->code},
                    .heard_at = start.steady},
        .plan = {.exists = true, .revisions = {.any = 5, .content = 5}, .hash = hash_of(1)},
        .urgency = URGENCY_COUNT,
        .saved_revision = 5,
    };
    for (unsigned n = 1; n <= 3; n++)
        tag_remember_picture(&tag, &(struct known_picture){n, 100 + n, hash_of(n), false, 0});
    return tag;
}

static struct tag armed_tag(int64_t in)
{
    struct tag tag = shown_tag();
    tag.contact.status.staged_generation = 2;
    tag.contact.status.flags |= AIR_ARMED;
    tag.armed_time = tag.plan.end_time = tag.pictures[1].switch_time = start.wall + in;
    tag.plan.coming = (struct switch_plan){.count = 1, .switches = {{start.wall + in, hash_of(2), 0}}};
    tag.armed_generation = 2;
    tag.arm_known_at = start.steady;
    return tag;
}

static enum operation_kind operation_of(const struct tag *tag, struct moment now)
{
    return next_step(tag, &rules, now).operation;
}

static enum tag_reason reason_of(const struct tag *tag, struct moment now)
{
    return tag_state_of(tag, &rules, now).reason;
}

static void a_shown_tag_is_only_polled_and_in_time(void **state)
{
    struct tag tag = shown_tag();
    (void)state;
    assert_int_equal(tag_state_of(&tag, &rules, start).kind, STATE_SHOWN);
    for (unsigned spread = 0; spread <= UINT8_MAX; spread++) {
        tag.contact.poll_spread = (uint8_t)spread;
        struct step step = next_step(&tag, &rules, start);
        assert_int_equal(step.kind, STEP_WAIT);
        assert_in_range(step.until_at - start.steady, 200 * SECOND_MS, rules.status_period_ms);
        assert_int_equal(operation_of(&tag, after(step.until_at - start.steady)), OPERATION_POLL);
    }
}

static void a_poll_goes_first_before_the_tag_would_leave_its_session(void **state)
{
    struct tag tag = shown_tag();
    (void)state;
    tag.revisions.any = tag.revisions.content = 6;
    assert_int_equal(next_step(&tag, &rules, after(rules.status_period_ms)).kind, STEP_PLAN);
    assert_int_equal(operation_of(&tag, after(2 * rules.status_period_ms)), OPERATION_POLL);
}

static void a_generation_with_another_checksum_is_not_the_same_picture(void **state)
{
    struct tag tag = shown_tag();
    (void)state;
    tag.contact.status.check++;
    assert_int_equal(tag_state_of(&tag, &rules, start).kind, STATE_PENDING);
    assert_int_equal(next_step(&tag, &rules, start).kind, STEP_PLAN);
}

static int arms_in_three_days(struct tag tag)
{
    int arms = 0;
    for (int64_t elapsed = 0; elapsed < 3 * DAY_MS - MINUTE_MS; elapsed += MINUTE_MS) {
        tag.contact.heard_at = after(elapsed).steady;
        assert_int_equal(reason_of(&tag, after(elapsed)), REASON_NONE);
        if (operation_of(&tag, after(elapsed)) == OPERATION_ARM) {
            tag.arm_known_at = after(elapsed).steady;
            arms++;
        }
    }
    return arms;
}

static void a_long_countdown_is_set_anew_each_hour_and_a_distant_one_each_day(void **state)
{
    (void)state;
    assert_int_equal(arms_in_three_days(armed_tag(3 * DAY_MS)), 71);
    assert_int_equal(arms_in_three_days(armed_tag(30 * DAY_MS)), 2);
}

static void a_change_is_planned_when_it_comes_near(void **state)
{
    struct tag tag = shown_tag();
    (void)state;
    tag.plan.end_time = start.wall + 7 * DAY_MS + MINUTE_MS;
    tag.plan.coming.review_time = start.wall + MINUTE_MS;
    assert_int_equal(next_step(&tag, &rules, start).until_at, after(MINUTE_MS).steady);
    assert_int_equal(next_step(&tag, &rules, after(MINUTE_MS)).kind, STEP_PLAN);
}

static void the_start_of_an_offer_is_not_armed_without_its_planned_end(void **state)
{
    struct tag tag = armed_tag(HOUR_MS);
    (void)state;
    tag.contact.status.flags = AIR_DRAWN;
    tag.armed_time = tag.arm_known_at = 0;
    tag.plan.coming.switches[0].offer_end_time = start.wall + DAY_MS;
    tag.plan.coming.switches[tag.plan.coming.count++] =
        (struct planned_switch){start.wall + DAY_MS, hash_of(3), 0};
    assert_int_equal(next_step(&tag, &rules, start).kind, STEP_PLAN);

    /* It holds the end, but for an instant that has since been moved. */
    tag.contact.status.later_staged[0] = 1;
    tag.pictures[2].switch_time = start.wall + 2 * DAY_MS;
    assert_int_equal(next_step(&tag, &rules, start).kind, STEP_PLAN);
    assert_false(is_reconciled(&tag, start));

    tag.pictures[2].switch_time = start.wall + DAY_MS;
    assert_int_equal(operation_of(&tag, start), OPERATION_ARM);
}

static void a_switch_makes_the_tag_pending_and_sends_nothing(void **state)
{
    struct tag tag = armed_tag(10 * SECOND_MS);
    (void)state;
    assert_int_equal(reason_of(&tag, after(9000)), REASON_NONE);
    assert_in_range(tag_state_lasts_until(&tag, &rules, start), after(9000).steady, after(10000).steady);
    assert_int_equal(reason_of(&tag, after(10000)), REASON_SWITCHING);

    tag.plan = (struct plan){.exists = true, .revisions = tag.revisions, .hash = hash_of(2)};
    assert_int_equal(operation_of(&tag, after(11000)), OPERATION_POLL);

    /* Still staged well after its time: the countdown has failed, so the picture goes the usual way. */
    tag.contact.heard_at = after(20000).steady;
    assert_int_equal(next_step(&tag, &rules, after(20000)).kind, STEP_PLAN);
}

static void a_countdown_that_is_not_wanted_holds_updates_until_it_is_withdrawn(void **state)
{
    struct tag tag = armed_tag(HOUR_MS);
    (void)state;
    assert_true(is_reconciled(&tag, start));
    tag.plan.end_time = 0;
    tag.plan.coming = (struct switch_plan){0};
    assert_false(is_reconciled(&tag, start));
    assert_int_equal(operation_of(&tag, start), OPERATION_WITHDRAW);
}

static void silence_after_a_start_turns_into_offline(void **state)
{
    struct tag tag = shown_tag();
    (void)state;
    tag.contact.has_session = false;
    tag.contact.expected_at = start.steady;
    assert_int_equal(reason_of(&tag, start), REASON_JOINING);
    int64_t patience = tag_state_lasts_until(&tag, &rules, start) - start.steady;
    assert_int_equal(reason_of(&tag, after(patience)), REASON_NEVER_SEEN);
    tag.report.last_seen = 1;
    assert_int_equal(reason_of(&tag, after(patience)), REASON_SILENT);
}

static bool one_in(uint64_t *seed, uint32_t n)
{
    return test_random_below(seed, n) == 0;
}

static int64_t time_near(uint64_t *seed, int64_t time)
{
    return time + ((int64_t)test_random_below(seed, 21) - 10) * (one_in(seed, 2) ? 500 : DAY_MS);
}

static struct tag random_tag(uint64_t *seed)
{
    struct tag tag = one_in(seed, 2) ? shown_tag() : armed_tag(time_near(seed, 0));
    tag.contact.status.generation += one_in(seed, 4) ? test_random_below(seed, 4) : 0;
    tag.contact.status.check = 100 + tag.contact.status.generation;
    tag.contact.status.flags ^= (one_in(seed, 6) ? AIR_DRAWN : 0) | (one_in(seed, 6) ? AIR_REFRESH_DUE : 0);
    tag.contact.status.refresh_error = one_in(seed, 6) ? (uint8_t)test_random_below(seed, 9) : 0;
    tag.contact.status.handled = test_random_below(seed, 8);
    tag.contact.last_glass_command = test_random_below(seed, 3);
    tag.contact.last_picture_command = tag.contact.last_glass_command + one_in(seed, 3);
    tag.plan.hash = hash_of(one_in(seed, 4) ? 2 : 1);
    tag.plan.end_time = one_in(seed, 4) ? time_near(seed, start.wall) : tag.plan.end_time;
    tag.plan.coming.switches[0].time = tag.plan.end_time;
    if (one_in(seed, 4))
        tag.plan.coming = (struct switch_plan){.review_time = one_in(seed, 2) ? SWITCHES_UNKNOWN : 0};
    tag.revisions.any += one_in(seed, 8);
    tag.revisions.content = one_in(seed, 2) ? tag.revisions.any : tag.revisions.content;
    tag.revisions.redraw = one_in(seed, 10);
    tag.report.battery_spent = one_in(seed, 12);
    tag.contact.heard_at -= test_random_below(seed, 5000);
    return tag;
}

static void no_state_is_shown_wrongly_stuck_or_spinning(void **state)
{
    uint64_t seed = 7;
    int shown = 0;
    (void)state;
    for (int round = 0; round < 100000; round++) {
        struct tag tag = random_tag(&seed);
        struct step step = next_step(&tag, &rules, start);
        bool is_right = tag.plan.hash.bytes[0] == tag.contact.status.generation &&
                        tag.contact.status.flags & AIR_DRAWN &&
                        tag.contact.status.handled >= tag.contact.last_glass_command &&
                        tag.revisions.content == 5 && (tag.armed_time == 0 || tag.armed_time > start.wall) &&
                        (tag.plan.end_time == 0 || tag.plan.end_time > start.wall);
        if (tag_state_of(&tag, &rules, start).kind == STATE_SHOWN || is_reconciled(&tag, start)) {
            assert_true(is_right);
            shown++;
        }
        assert_true(tag_state_lasts_until(&tag, &rules, start) > start.steady);
        if (step.kind != STEP_WAIT) {
            assert_in_range(step.urgency, 0, URGENCY_COUNT - 1);
            continue;
        }
        assert_true(step.until_at > start.steady);
        /* Only trouble on the tag's side is a reason to leave a wrong glass alone for long. */
        if (!is_right && tag.contact.status.refresh_error == AIR_NO_REFRESH_ERROR)
            assert_true(step.until_at <= after(rules.cycle_ms).steady);
    }
    assert_true(shown > 10000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shown_tag_is_only_polled_and_in_time),
        cmocka_unit_test(a_poll_goes_first_before_the_tag_would_leave_its_session),
        cmocka_unit_test(a_generation_with_another_checksum_is_not_the_same_picture),
        cmocka_unit_test(a_long_countdown_is_set_anew_each_hour_and_a_distant_one_each_day),
        cmocka_unit_test(a_change_is_planned_when_it_comes_near),
        cmocka_unit_test(the_start_of_an_offer_is_not_armed_without_its_planned_end),
        cmocka_unit_test(a_switch_makes_the_tag_pending_and_sends_nothing),
        cmocka_unit_test(a_countdown_that_is_not_wanted_holds_updates_until_it_is_withdrawn),
        cmocka_unit_test(silence_after_a_start_turns_into_offline),
        cmocka_unit_test(no_state_is_shown_wrongly_stuck_or_spinning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
