#include "sim/app/link.h"

#include "server/base/device_id.h"
#include "sim/app/log.h"

/* Between attempts to connect: short, so that a restarted gateway has its access points back at once. */
#define RETRY_US (200 * SIM_MILLISECOND)

static uint64_t now_of(const struct link *link)
{
    return link->node->store->clock.now;
}

static void disconnect(struct link *link)
{
    link->stream.close(link->stream.context);
    link->connected = false;
    link->outgoing_start = link->outgoing_end = 0;
    link->retry_at = now_of(link) + RETRY_US;
}

static void try_to_connect(struct link *link)
{
    const struct sim_byte_stream *stream = &link->stream;
    if (now_of(link) < link->retry_at)
        return;
    link->connected = stream->open(stream->context);
    if (link->connected && link->connections++)
        sim_log("%s has its link back", device_id_format(link->node->device.id).digits);
    /* With no descriptor the attempt has failed; with one, a handshake is still under way. */
    if (stream->descriptor(stream->context) < 0)
        link->retry_at = now_of(link) + RETRY_US;
}

/* This and the next return false if the stream has broken. While it is closed, the node's bytes are
 * dropped. */
static bool pump_to_gateway(struct link *link)
{
    if (link->outgoing_start == link->outgoing_end) {
        link->outgoing_start = 0;
        link->outgoing_end =
            sim_line_read(link->node->device.to_gateway, now_of(link), link->outgoing, sizeof link->outgoing);
    }
    ssize_t moved = 0;
    if (!link->connected)
        link->outgoing_end = 0;
    else if (link->outgoing_end)
        moved = link->stream.write(link->stream.context, link->outgoing + link->outgoing_start,
                                   link->outgoing_end - link->outgoing_start);
    if (moved > 0)
        link->outgoing_start += (size_t)moved;
    return moved >= 0;
}

static bool pump_from_gateway(struct link *link)
{
    struct sim_line *line = link->node->device.from_gateway;
    uint8_t bytes[SIM_LINE_CAPACITY];
    ssize_t length = 0;
    while (link->connected && sim_line_room(line) &&
           (length = link->stream.read(link->stream.context, bytes, sim_line_room(line))) > 0)
        sim_line_write(line, now_of(link), bytes, (size_t)length);
    /* The modelled cable has no flow control, so real firmware that let the buffer fill would lose bytes. */
    bool overrun = sim_line_arrival(line, SIM_LINE_CAPACITY) < now_of(link);
    if (overrun && !link->overrun)
        sim_violations_add(&link->node->device.violations, "link: the receive buffer is full");
    link->overrun = overrun;
    return length >= 0;
}

void link_pump(struct link *link)
{
    bool was_cut = link->power_cuts != link->node->power_cuts;
    link->power_cuts = link->node->power_cuts;
    if (was_cut || !link->node->running)
        disconnect(link);
    else if (!link->connected)
        try_to_connect(link);
    if (!pump_to_gateway(link) || !pump_from_gateway(link)) {
        sim_log("%s has lost its link", device_id_format(link->node->device.id).digits);
        disconnect(link);
    }
}

int link_descriptor(const struct link *link)
{
    bool has_room = !link->connected || sim_line_room(link->node->device.from_gateway);
    return has_room ? link->stream.descriptor(link->stream.context) : -1;
}
