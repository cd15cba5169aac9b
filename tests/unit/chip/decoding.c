#include "tests/unit/chip/decoding.h"

#include "server/render/render.h"
#include "sim/chip/chip.h"
#include "tests/unit/chip/emulated_store.h"

static const struct label_content coffee = {
    .store = {"EUR", 2, "en-IE", "Europe/Dublin"},
    .sku = "40817",
    .name = "Highland roast ground coffee, medium strength",
    .brand = "Morning Ferry",
    .quantity = "500 g",
    .gtins = (const char *const[]){"2001234567893"},
    .gtin_count = 1,
    .price = 649,
    .unit_price = {1298, 2, {1, "kg"}},
};

struct run {
    struct fake_gateway *gateway;
    struct encoded last; /* Its snapshot is the base of the next diff. */
    uint32_t generation;
};

static void send_label(struct run *run, const struct label_content *content)
{
    const struct panel *panel = run->gateway->contacts->tag->panel;
    struct label *label = render_label(&(struct render_request){.content = content, .panel = panel});
    const struct encode_request request = {panel,
                                           &label->bitmap,
                                           &label->hints,
                                           run->last.snapshot,
                                           .snapshot_length = run->last.snapshot_length,
                                           .capacity = run->gateway->contacts->status.capacity_pages *
                                                       FLASH_PAGE_BYTES};
    struct encoded encoded;
    assert_int_equal(encode_picture(&request, &encoded), ENCODE_OK);
    label_free(label);
    encoded_free(&run->last);
    run->last = encoded;

    struct air_command part = {
        .kind = AIR_PICTURE, .generation = ++run->generation, .total = encoded.diff_length};
    for (; part.offset < part.total; part.offset += AIR_PART_BYTES) {
        part.part = encoded.diff + part.offset;
        part.part_length =
            part.total - part.offset < AIR_PART_BYTES ? part.total - part.offset : AIR_PART_BYTES;
        fake_gateway_send(run->gateway, run->gateway->contacts, &part, 1);
    }
}

static struct decoding_cost show(struct run *run, const struct label_content *content)
{
    const struct sim_node *tag = run->gateway->contacts->tag;
    uint64_t instructions = sim_chip_counts(&tag->processor).instructions;
    double microcoulombs = sim_energy_load_charge(&tag->device.energy, SIM_LOAD_CPU);
    send_label(run, content);
    struct air_status status = test_store_poll_status(run->gateway, run->gateway->contacts);
    assert_int_equal(status.result, AIR_OK);
    assert_int_equal(status.generation, run->generation);
    assert_true(status.flags & AIR_DRAWN);
    microcoulombs = sim_energy_load_charge(&tag->device.energy, SIM_LOAD_CPU) - microcoulombs;
    return (struct decoding_cost){sim_chip_counts(&tag->processor).instructions - instructions,
                                  microcoulombs / (1000.0 * tag->panel->refresh_mas)};
}

struct decoding_costs decoding_measure(const char *elf, const struct panel *panel)
{
    struct run run = {.gateway = emulated_store_of_one(1, NULL, elf, panel->id)};
    struct label_content content = coffee;
    struct decoding_costs costs;
    costs.first_label = show(&run, &content);

    content.price = 725;
    content.unit_price.amount = 1450;
    costs.price_change = show(&run, &content);

    content.on_offer = true;
    content.prior_price = coffee.price;
    content.price = 499;
    content.unit_price.amount = 998;
    content.percent_off = 23;
    costs.offer = show(&run, &content);

    encoded_free(&run.last);
    emulated_store_close(run.gateway);
    return costs;
}
