#include "sim/app/simulator.h"

#include "server/crypto/crypto.h"
#include "sim/app/emulated.h"
#include "sim/app/enrol.h"

#define DEFAULT_BURST_MS 500
#define NO_FLASH_MEMORY "there is no memory for its flash"

/* Over a pseudo-terminal at `serial` if that is given, else over TLS to `address`. */
static bool add_link(struct simulator *simulator, struct sim_node *node, const char *serial,
                     const char *address, struct error *error)
{
    struct link *link = &simulator->links[simulator->link_count];
    if (!(serial ? pty_stream_new(&link->stream, serial, error)
                 : tls_stream_new(&link->stream, node, address, error)))
        return false;
    link->node = node;
    simulator->link_count++;
    return true;
}

static bool add_tag(struct simulator *simulator, const struct options *options, const struct tag_group *group,
                    struct error *error)
{
    struct sim_store *store = simulator->store;
    bool rc_and_ldo =
        options->clocks == CLOCKS_RC || (options->clocks == CLOCKS_MIXED && store->tags.count % 2);
    struct sim_node_spec spec = {
        .panel = group->panel, .rc_clock = rc_and_ldo, .ldo = rc_and_ldo, .wired = group->serial != NULL};
    struct sim_node *tag =
        group->elf ? emulated_tag_add(store, group, error) : sim_store_add_tag(store, &spec);
    if (!tag && !group->elf)
        error_set(error, ERROR_INTERNAL, NO_FLASH_MEMORY);
    if (!tag)
        return FAIL_WITHIN(error, "cannot make tag %zu: ", store->tags.count + 1);
    return !group->serial || add_link(simulator, tag, group->serial, NULL, error);
}

static bool add_access_point(struct simulator *simulator, const struct options *options,
                             struct enrolment *enrolment, size_t index, struct error *error)
{
    struct sim_node *node = options->ap_elf
                                ? emulated_access_point_add(simulator->store, options->ap_elf, error)
                                : sim_store_add_access_point(simulator->store, NULL);
    if (!node && !options->ap_elf)
        error_set(error, ERROR_INTERNAL, NO_FLASH_MEMORY);
    if (!node)
        return FAIL_WITHIN(error, "cannot make access point %zu: ", index + 1);
    if (index < options->serial_count)
        return add_link(simulator, node, options->serials[index], NULL, error);
    char *address = enrol_access_point(enrolment, node, index + 1, error);
    bool added = address && add_link(simulator, node, NULL, address, error);
    free(address);
    return added;
}

bool simulator_set_up(struct simulator *simulator, const struct options *options,
                      const volatile sig_atomic_t *stop, struct error *error)
{
    struct sim_store_options store = {.seed = options->seed, .fast_refresh = options->fast_refresh};
    /* A restarted simulator must not repeat its tags' nonces, any more than real tags would. */
    crypto_random(&store.run, sizeof store.run);
    simulator->store = sim_store_new(store);
    simulator->links = xcalloc(options->access_points + options->group_count, sizeof *simulator->links);
    simulator->interference = (struct sim_interference){.loss = options->loss, .burst_ms = DEFAULT_BURST_MS};
    sim_medium_set_interference(simulator->store->medium, simulator->interference);
    for (const struct tag_group *group = options->groups; group < options->groups + options->group_count;
         group++)
        for (size_t i = 0; i < group->count; i++)
            if (!add_tag(simulator, options, group, error))
                return false;
    struct enrolment *enrolment = enrolment_open(options, stop, error);
    if (!enrolment)
        return false;
    bool enrolled = enrol_tags(enrolment, &simulator->store->tags, error);
    for (size_t i = 0; enrolled && i < options->access_points; i++)
        enrolled = add_access_point(simulator, options, enrolment, i, error);
    enrolment_close(enrolment);
    return enrolled;
}

void simulator_release(struct simulator *simulator)
{
    for (size_t i = 0; i < simulator->link_count; i++)
        simulator->links[i].stream.free(simulator->links[i].stream.context);
    free(simulator->links);
    sim_store_free(simulator->store);
}

const struct link *simulator_link_of(const struct simulator *simulator, const struct sim_node *node)
{
    for (size_t i = 0; i < simulator->link_count; i++)
        if (simulator->links[i].node == node)
            return &simulator->links[i];
    return NULL;
}
