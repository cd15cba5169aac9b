#include "tests/unit/walk/cable.h"

#include "server/link/byte_stream.h"
#include "tests/unit/walk/virtual_system.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

struct byte_stream {
    uv_idle_t handle; /* Only ever closed, which gives the owner its callback from a later turn. */
    struct byte_stream_owner owner;
    struct cable *cable;
    const char *cause; /* The gateway's causes are all static. */
};

static struct cable *cables;

static void damage(const struct cable *cable, uint8_t *bytes, size_t size)
{
    if (cable->is_noisy && size > 0 && virtual_system_random(4) == 0)
        bytes[virtual_system_random((uint32_t)size)] ^= 0x10;
}

static void pump_at(struct cable *cable, uint64_t at)
{
    struct sim_clock *clock = cable->node->device.clock;
    if (at < sim_timer_due(clock, &cable->timer))
        sim_timer_start(clock, &cable->timer, at);
}

void cable_pump(struct cable *cable)
{
    pump_at(cable, cable->node->device.clock->now);
}

static void on_node_wrote(void *context)
{
    struct cable *cable = context;
    const struct sim_line *line = cable->node->device.to_gateway;
    pump_at(cable, sim_line_arrival(line, line->count));
}

static void send_to_node(struct cable *cable, uint64_t now)
{
    struct buffer *unsent = &cable->unsent;
    size_t sent = unsent->size; /* A node without power loses what it is sent. */
    if (unsent->size == 0)
        return;
    if (cable->node->running)
        sent = sim_line_write(cable->node->device.from_gateway, now, (uint8_t *)unsent->data, unsent->size);
    memmove(unsent->data, unsent->data + sent, unsent->size - sent);
    buffer_truncate(unsent, unsent->size - sent);
    if (unsent->size > 0)
        pump_at(cable, now + SIM_MILLISECOND);
}

static void receive_from_node(struct cable *cable, uint64_t now)
{
    struct sim_line *line = cable->node->device.to_gateway;
    uint8_t bytes[SIM_LINE_CAPACITY];
    size_t size = sim_line_read(line, now, bytes, sizeof bytes);
    if (line->count > 0)
        on_node_wrote(cable);
    if (size == 0 || !cable->stream)
        return;
    damage(cable, bytes, size);
    uv_update_time(virtual_system.loop);
    cable->stream->owner.received(cable->stream->owner.context, bytes, size);
    virtual_system_turn();
}

static void on_timer(void *context)
{
    struct cable *cable = context;
    if (cable->is_unplugged && cable->stream) {
        byte_stream_close(cable->stream, "unplugged");
        virtual_system_turn();
    }
    if (cable->is_stalled && cable->stream)
        return;
    send_to_node(cable, cable->node->device.clock->now);
    receive_from_node(cable, cable->node->device.clock->now);
}

void cable_attach(struct cable *cable, struct sim_node *node)
{
    *cable = (struct cable){.node = node, .timer = {.fire = on_timer, .context = cable}, .next = cables};
    snprintf(cable->name, sizeof cable->name, "cable-%016" PRIx64, node->device.id);
    node->device.to_gateway->written = on_node_wrote;
    node->device.to_gateway->context = cable;
    cables = cable;
}

void cable_release(struct cable *cable)
{
    struct cable **link = &cables;
    while (*link != cable)
        link = &(*link)->next;
    *link = cable->next;
    cable->node->device.to_gateway->written = NULL;
    sim_timer_stop(cable->node->device.clock, &cable->timer);
    buffer_free(&cable->unsent);
}

struct byte_stream *byte_stream_open_serial(uv_loop_t *loop, const char *path,
                                            const struct byte_stream_owner *owner, struct error *error)
{
    struct cable *cable = cables;
    while (cable && strcmp(cable->name, path) != 0)
        cable = cable->next;
    if (!cable || cable->is_unplugged) {
        error_set(error, ERROR_UNAVAILABLE, "unplugged");
        return NULL;
    }
    struct byte_stream *stream = cable->stream = xmalloc(sizeof *stream);
    *stream = (struct byte_stream){.handle.data = stream, .owner = *owner, .cable = cable};
    uv_idle_init(loop, &stream->handle);
    return stream;
}

void byte_stream_write(struct byte_stream *stream, const void *bytes, size_t size)
{
    struct cable *cable = stream->cable;
    if (stream->cause || cable->is_unplugged)
        return;
    buffer_add(&cable->unsent, bytes, size);
    damage(cable, (uint8_t *)cable->unsent.data + cable->unsent.size - size, size);
    cable_pump(cable);
}

static void on_closed(uv_handle_t *handle)
{
    struct byte_stream *stream = handle->data;
    stream->owner.closed(stream->owner.context, stream->cause);
    free(stream);
}

void byte_stream_close(struct byte_stream *stream, const char *cause)
{
    if (stream->cause)
        return;
    stream->cause = cause;
    stream->cable->stream = NULL;
    buffer_truncate(&stream->cable->unsent, 0);
    cable_pump(stream->cable);
    uv_close((uv_handle_t *)&stream->handle, on_closed);
}

const char *byte_stream_address(const struct byte_stream *stream)
{
    return stream->cable->name;
}

bool byte_stream_identity(const struct byte_stream *stream, uint64_t *id)
{
    (void)stream, (void)id;
    return false;
}

/* The link listens on a port of its own choosing, which nothing in these tests knows. */
struct byte_stream *byte_stream_accept(uv_stream_t *server, tls_key_finder find_key,
                                       const struct byte_stream_owner *owner)
{
    (void)server, (void)find_key, (void)owner;
    abort();
}
