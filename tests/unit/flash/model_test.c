/* The flash model records what real flash would get wrong, and cuts the power where it is told to. */
#include <string.h>

#include "sim/flash/model.h"
#include "tests/unit/support/test.h"

#define ORIGIN 0x1000u
#define END 0x4000u

static struct flash_model *new_model(void)
{
    struct flash_model *model = flash_model_new(ORIGIN, END);
    assert_non_null(model);
    return model;
}

static void program(struct flash_model *model, uint32_t address, uint32_t value, size_t length)
{
    const uint32_t words[] = {value, value, value};
    flash_model_hal(model)->program(flash_model_hal(model)->context, address, words, length);
}

static void erase(struct flash_model *model, uint32_t address)
{
    flash_model_hal(model)->erase(flash_model_hal(model)->context, address);
}

static uint32_t word_at(const struct flash_model *model, uint32_t address)
{
    uint32_t word;
    memcpy(&word, flash_at(flash_model_hal(model), address), sizeof word);
    return word;
}

/* Frees the model. */
static void assert_violation(struct flash_model *model, const char *text)
{
    assert_int_equal(flash_model_counts(model).violations, 1);
    assert_string_equal(flash_model_violation(model), text);
    flash_model_free(model);
}

static void count_call(void *calls)
{
    ++*(int *)calls;
}

static void count_violation(void *calls, const char *text)
{
    assert_non_null(text);
    count_call(calls);
}

static void proper_use_is_counted_and_models_share_nothing(void **state)
{
    (void)state;
    struct flash_model *model = new_model(), *other = new_model();
    program(model, END - 8, 0x12345678, 8);
    assert_int_equal(word_at(model, END - 4), 0x12345678);
    assert_int_equal(word_at(other, END - 4), UINT32_MAX);
    erase(model, END - FLASH_PAGE_BYTES);
    assert_int_equal(word_at(model, END - 4), UINT32_MAX);
    program(model, END - 4, 1, 4);
    erase(model, ORIGIN);
    erase(model, ORIGIN);
    struct flash_counts counts = flash_model_counts(model);
    assert_int_equal(counts.words, 3);
    assert_int_equal(counts.erases, 3);
    assert_int_equal(counts.worst_wear, 2);
    assert_null(flash_model_violation(model));
    assert_null(flash_model_new(1, END));
    flash_model_free(model);
    flash_model_free(other);
}

static void stray_accesses_are_violations(void **state)
{
    (void)state;
    const struct {
        uint32_t address;
        size_t length; /* 0 for an erasure. */
        const char *text;
    } cases[] = {
        {ORIGIN + 2, 4, "flash: misaligned write at 0x01002"},
        {ORIGIN, 3, "flash: misaligned write at 0x01000"},
        {ORIGIN - 4, 8, "flash: write out of range at 0x00ffc"},
        {END - 4, 8, "flash: write out of range at 0x03ffc"},
        {ORIGIN + 4, 0, "flash: misaligned erase at 0x01004"},
        {END, 0, "flash: erase out of range at 0x04000"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        struct flash_model *model = new_model();
        int heard = 0;
        flash_model_on_violation(model, count_violation, &heard);
        if (cases[i].length)
            program(model, cases[i].address, 0, cases[i].length);
        else
            erase(model, cases[i].address);
        assert_int_equal(heard, 1);
        assert_violation(model, cases[i].text);
    }
}

static void a_word_is_written_once_between_erasures(void **state)
{
    (void)state;
    struct flash_model *model = new_model();
    assert_true(flash_model_load(model, ORIGIN, "\x0F", 1));
    struct flash_model *copy = flash_model_copy(model);
    program(copy, ORIGIN, 0xFFFFFF3C, 4);
    assert_int_equal(word_at(copy, ORIGIN), 0xFFFFFF0C);
    assert_violation(copy, "flash: write without erase at 0x01000");

    program(model, ORIGIN + 4, UINT32_MAX, 4);
    program(model, ORIGIN + 4, 0, 4);
    assert_violation(model, "flash: repeated write at 0x01004");
}

static void a_page_wears_out(void **state)
{
    (void)state;
    struct flash_model *model = new_model();
    for (unsigned i = 0; i < FLASH_MODEL_ENDURANCE; i++)
        erase(model, ORIGIN);
    assert_null(flash_model_violation(model));
    erase(model, ORIGIN);
    assert_violation(model, "flash: page worn out at 0x01000");
}

enum outcome {
    UNTOUCHED,
    HALF_DONE,
    DONE,
    OUTCOMES
};

static void a_cut_leaves_a_word_anywhere_between_untouched_and_done(void **state)
{
    (void)state;
    int seen[OUTCOMES] = {0};
    for (uint64_t seed = 0; seed < 40; seed++) {
        struct flash_model *model = new_model();
        int cuts = 0;
        flash_model_plan_cut(model, 1, seed, count_call, &cuts);
        program(model, ORIGIN, 0xFF, 12);
        erase(model, ORIGIN);
        assert_int_equal(cuts, 1);
        assert_true(flash_model_is_cut(model));
        assert_int_equal(word_at(model, ORIGIN), 0xFF);
        assert_int_equal(word_at(model, ORIGIN + 8), UINT32_MAX);
        uint32_t torn = word_at(model, ORIGIN + 4);
        assert_int_equal(torn & 0xFF, 0xFF);
        seen[torn == UINT32_MAX ? UNTOUCHED : torn == 0xFF ? DONE : HALF_DONE]++;

        flash_model_power_on(model);
        program(model, ORIGIN + 4, 0, 8);
        assert_int_equal(flash_model_counts(model).violations, 1);
        flash_model_free(model);
    }
    assert_true(seen[UNTOUCHED] && seen[HALF_DONE] && seen[DONE]);
}

static void an_interrupted_erase_must_be_repeated(void **state)
{
    (void)state;
    int seen[OUTCOMES] = {0};
    for (uint64_t seed = 0; seed < 40; seed++) {
        struct flash_model *model = new_model();
        program(model, ORIGIN, 0, 4);
        flash_model_plan_cut(model, 0, seed, NULL, NULL);
        erase(model, ORIGIN);
        uint32_t torn = word_at(model, ORIGIN);
        seen[torn == 0 ? UNTOUCHED : torn == UINT32_MAX ? DONE : HALF_DONE]++;
        flash_model_power_on(model);
        program(model, ORIGIN + 64, 0, 4);
        assert_violation(model, "flash: repeated write at 0x01040");
    }
    assert_true(seen[UNTOUCHED] && seen[HALF_DONE] && seen[DONE]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(proper_use_is_counted_and_models_share_nothing),
        cmocka_unit_test(stray_accesses_are_violations),
        cmocka_unit_test(a_word_is_written_once_between_erasures),
        cmocka_unit_test(a_page_wears_out),
        cmocka_unit_test(a_cut_leaves_a_word_anywhere_between_untouched_and_done),
        cmocka_unit_test(an_interrupted_erase_must_be_repeated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
