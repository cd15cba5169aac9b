#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/crypto/crypto.h"
#include "sim/app/log.h"
#include "sim/app/routes.h"
#include "sim/app/simulator.h"

#define EXIT_USAGE 2

static volatile sig_atomic_t stopping;

static void on_signal(int number)
{
    stopping = number;
}

static void handle_signals(void)
{
    const struct sigaction stop = {.sa_handler = on_signal};
    sigaction(SIGINT, &stop, NULL);
    sigaction(SIGTERM, &stop, NULL);
    signal(SIGPIPE, SIG_IGN);
}

static void run(struct simulator *simulator, struct http_server *server)
{
    /* The HTTP server, and a link for each access point and wired tag. A wired tag is a group of one. */
    struct pollfd inputs[1 + MAX_ACCESS_POINTS + MAX_TAG_GROUPS] = {{http_descriptor(server), POLLIN, 0}};
    simulator_start(simulator);
    while (!stopping) {
        int store_wait = simulator_advance(simulator), http_wait = http_run(server);
        for (size_t i = 0; i < simulator->link_count; i++)
            inputs[1 + i] = (struct pollfd){link_descriptor(&simulator->links[i]), POLLIN, 0};
        poll(inputs, 1 + simulator->link_count,
             http_wait >= 0 && http_wait < store_wait ? http_wait : store_wait);
    }
}

/* Runs until a signal comes. False if it cannot start. */
static bool simulate(const struct options *options, struct error *error)
{
    struct simulator simulator = {0};
    struct http_server *server = http_start(options->listen, routes_answer, &simulator, error);
    if (!server)
        return false;
    bool ready = simulator_set_up(&simulator, options, &stopping, error);
    if (ready) {
        /* The host as it was given, but the port that was chosen. */
        int host_length = (int)(strrchr(options->listen, ':') - options->listen);
        printf("Shelf: http://%.*s:%u/\n", host_length, options->listen, http_port(server));
        fflush(stdout);
        run(&simulator, server);
    }
    http_stop(server);
    simulator_release(&simulator);
    return ready;
}

int main(int argc, char **argv)
{
    struct options options;
    struct error error;
    if (!options_parse(&options, argc, argv, &error)) {
        sim_log("%s", error.message);
        return EXIT_USAGE;
    }
    if (options.help) {
        options_print_help();
        return EXIT_SUCCESS;
    }
    if (options.version) {
        puts("inkrail-sim " INKRAIL_VERSION);
        return EXIT_SUCCESS;
    }
    crypto_init();
    handle_signals();
    if (simulate(&options, &error) || stopping)
        return EXIT_SUCCESS;
    sim_log("%s", error.message);
    return EXIT_FAILURE;
}
