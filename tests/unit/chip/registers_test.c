/* The firmware's register header, the emulator's tables and Nordic's SVD files all agree. */
#include <stdio.h>
#include <string.h>

#include "sim/chip/chip.h"
#include "tests/unit/chip/svd.h"
#include "tests/unit/support/test.h"

#define CHIP_COUNT 3

static const char *const svd_paths[CHIP_COUNT] = {
    [SIM_NRF52811] = "../shared/svd/nrf52811.svd.gz",
    [SIM_NRF52832] = "../shared/svd/nrf52.svd.gz",
    [SIM_NRF52840] = "../shared/svd/nrf52840.svd.gz",
};

/* What a chip's SVD lacks. The nRF52832's is older than the revision that brought APPROTECT. */
static const struct {
    enum sim_chip_kind chip;
    const char *prefix;
} gaps[] = {
    {SIM_NRF52811, "P1_"},
    {SIM_NRF52832, "P1_"},
    {SIM_NRF52811, "NVMC_ICACHECNF"},
    {SIM_NRF52832, "APPROTECT_"},
};

static struct symbols header, emulator[CHIP_COUNT], svds[CHIP_COUNT];
static bool has_svds = true;

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static void read_header(void)
{
    FILE *file = fopen("tagfw/nrf52/registers.h", "r");
    assert_non_null(file);
    for (char line[200]; fgets(line, sizeof line, file);) {
        char name[SYMBOL_NAME_BYTES], number[16], *end;
        if (sscanf(line, "#define %95s %15s", name, number) != 2)
            continue;
        symbols_add(&header, name, SYMBOL_VALUE, strtoul(number, &end, 16));
        if (!starts_with(number, "0x") || strcmp(end, "u") != 0)
            fail_msg("%s is not a plain hexadecimal number", name);
    }
    fclose(file);
    assert_true(header.count > 100);
}

static void add_register(void *symbols, const char *name, uint32_t address)
{
    symbols_add(symbols, name, SYMBOL_ADDRESS, address);
}

static int set_up(void **state)
{
    (void)state;
    read_header();
    for (enum sim_chip_kind chip = 0; chip < CHIP_COUNT; chip++) {
        sim_chip_visit_registers(chip, add_register, &emulator[chip]);
        has_svds = has_svds && svd_read(&svds[chip], svd_paths[chip]);
    }
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    free(header.items);
    for (enum sim_chip_kind chip = 0; chip < CHIP_COUNT; chip++) {
        free(emulator[chip].items);
        free(svds[chip].items);
    }
    return 0;
}

/* NULL for a known gap; any other name must be there. */
static const struct symbol *find_in_svd(enum sim_chip_kind chip, const char *name)
{
    for (size_t i = 0; i < sizeof gaps / sizeof *gaps; i++) {
        if (gaps[i].chip == chip && starts_with(name, gaps[i].prefix))
            return NULL;
    }
    char own_name[SYMBOL_NAME_BYTES];
    snprintf(own_name, sizeof own_name, "%s", name);
    /* The nRF52811 calls the SPI master at that address SPIM0. */
    if (chip == SIM_NRF52811 && starts_with(name, "SPIM1_"))
        own_name[4] = '0';
    const struct symbol *symbol = symbols_find(&svds[chip], own_name);
    if (!symbol)
        fail_msg("%s is not in %s", own_name, svd_paths[chip]);
    return symbol;
}

static void assert_number(const struct symbol *symbol, uint32_t expected)
{
    if (symbol->number != expected)
        fail_msg("%s is 0x%x, but should be 0x%x", symbol->name, symbol->number, expected);
}

static void the_header_matches_the_svds(void **state)
{
    (void)state;
    if (!has_svds)
        skip();
    for (const struct symbol *ours = header.items; ours < header.items + header.count; ours++) {
        uint32_t common_bits = UINT32_MAX;
        for (enum sim_chip_kind chip = 0; chip < CHIP_COUNT; chip++) {
            const struct symbol *theirs = find_in_svd(chip, ours->name);
            if (theirs && theirs->kind != SYMBOL_MASK)
                assert_number(ours, theirs->number);
            if (theirs)
                common_bits &= theirs->number;
        }
        assert_number(ours, common_bits);
    }
}

static void the_emulator_matches_the_svds(void **state)
{
    (void)state;
    if (!has_svds)
        skip();
    for (enum sim_chip_kind chip = 0; chip < CHIP_COUNT; chip++) {
        for (size_t i = 0; i < emulator[chip].count; i++) {
            const struct symbol *theirs = find_in_svd(chip, emulator[chip].items[i].name);
            if (theirs)
                assert_number(&emulator[chip].items[i], theirs->number);
        }
    }
}

static bool is_field_of(const struct symbol *field, const struct symbol *owner)
{
    return owner && starts_with(field->name, owner->name) && field->name[strlen(owner->name)] == '_';
}

/* In the header, a register's fields follow it. The nRF52840 has every register. */
static void the_header_matches_the_emulator(void **state)
{
    (void)state;
    const struct symbol *last_register = NULL;
    for (const struct symbol *ours = header.items; ours < header.items + header.count; ours++) {
        if (is_field_of(ours, last_register))
            continue;
        last_register = symbols_find(&emulator[SIM_NRF52840], ours->name);
        if (last_register)
            assert_number(ours, last_register->number);
        else
            fail_msg("the emulator has no %s", ours->name);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_header_matches_the_svds),
        cmocka_unit_test(the_emulator_matches_the_svds),
        cmocka_unit_test(the_header_matches_the_emulator),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
