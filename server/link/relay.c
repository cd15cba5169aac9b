#include "server/link/relay.h"

#include "server/base/address.h"
#include "server/base/instant.h"
#include "server/base/log.h"
#include "server/link/byte_stream.h"

#include <string.h>

/* How soon an end that has gone is tried again. */
#define RETRY_MS SECOND_MS

/* The serial port, or the gateway. */
struct end {
    const char *name;
    struct byte_stream *stream;
    struct end *other;
    uv_loop_t *loop;
    uint64_t heard_at;
    char *failure; /* The last one logged, which is not repeated. */
};

struct relay {
    const struct relay_options *options;
    uv_loop_t loop;
    uv_timer_t tick;
    uv_signal_t signals[2];
    struct end port;
    struct end gateway;
};

static void log_failure(struct end *end, const char *cause)
{
    if (end->failure && strcmp(end->failure, cause) == 0)
        return;
    log_warn("relay is waiting", "for=%s cause=%s", end->name, cause);
    free(end->failure);
    end->failure = xstrdup(cause);
}

static void on_secured(void *context)
{
    struct end *end = context;
    log_info("relay connected", "link=%s", end->name);
}

static void on_received(void *context, const uint8_t *bytes, size_t size)
{
    struct end *end = context;
    end->heard_at = uv_now(end->loop);
    free(end->failure);
    end->failure = NULL;
    if (end->other->stream)
        byte_stream_write(end->other->stream, bytes, size);
}

static void on_closed(void *context, const char *cause)
{
    struct end *end = context;
    end->stream = NULL;
    if (*cause) /* An empty cause is the relay's own decision. */
        log_failure(end, cause);
}

static struct byte_stream_owner owned_by(struct end *end)
{
    return (struct byte_stream_owner){end, on_secured, on_received, on_closed};
}

static void open_port(struct relay *relay)
{
    struct error error;
    struct byte_stream_owner owner = owned_by(&relay->port);
    relay->port.stream = byte_stream_open_serial(&relay->loop, relay->options->port, &owner, &error);
    if (!relay->port.stream)
        log_failure(&relay->port, error.message);
}

static void connect_to_gateway(struct relay *relay)
{
    struct error error;
    struct sockaddr_storage address;
    struct byte_stream_owner owner = owned_by(&relay->gateway);
    if (!address_parse(relay->options->link, &address, &error)) {
        log_failure(&relay->gateway, error.message);
        return;
    }
    uv_update_time(&relay->loop);
    relay->gateway.heard_at = uv_now(&relay->loop);
    relay->gateway.stream =
        byte_stream_connect(&relay->loop, &address, relay->options->id, relay->options->key, &owner);
}

static void on_tick(uv_timer_t *tick)
{
    struct relay *relay = tick->data;
    struct end *gateway = &relay->gateway;
    if (!relay->port.stream)
        open_port(relay);
    /* The gateway is connected only while the port is there, so that it learns of a loss at once. */
    if (!gateway->stream && relay->port.stream)
        connect_to_gateway(relay);
    else if (gateway->stream && !relay->port.stream)
        byte_stream_close(gateway->stream, "");
    else if (gateway->stream && uv_now(&relay->loop) - gateway->heard_at > LINK_SILENCE_S * SECOND_MS)
        byte_stream_close(gateway->stream, "silent for too long");
}

static void on_signal(uv_signal_t *signal, int number)
{
    struct relay *relay = signal->data;
    (void)number;
    uv_close((uv_handle_t *)&relay->tick, NULL);
    for (size_t i = 0; i < COUNT_OF(relay->signals); i++)
        uv_close((uv_handle_t *)&relay->signals[i], NULL);
    if (relay->port.stream)
        byte_stream_close(relay->port.stream, "");
    if (relay->gateway.stream)
        byte_stream_close(relay->gateway.stream, "");
}

void relay_run(const struct relay_options *options)
{
    static const int stop_signals[] = {SIGTERM, SIGINT};
    struct relay relay = {.options = options};
    relay.port = (struct end){.name = options->port, .other = &relay.gateway, .loop = &relay.loop};
    relay.gateway = (struct end){.name = options->link, .other = &relay.port, .loop = &relay.loop};

    signal(SIGPIPE, SIG_IGN);
    uv_loop_init(&relay.loop);
    for (size_t i = 0; i < COUNT_OF(relay.signals); i++) {
        uv_signal_init(&relay.loop, &relay.signals[i]);
        relay.signals[i].data = &relay;
        uv_signal_start(&relay.signals[i], on_signal, stop_signals[i]);
    }
    uv_timer_init(&relay.loop, &relay.tick);
    relay.tick.data = &relay;
    uv_timer_start(&relay.tick, on_tick, 0, RETRY_MS);
    uv_run(&relay.loop, UV_RUN_DEFAULT);
    uv_loop_close(&relay.loop);
    free(relay.port.failure);
    free(relay.gateway.failure);
}
