#include "server/chain/broker.h"

#include "server/base/buffer.h"
#include "server/chain/host_lookup.h"
#include "server/chain/server_list.h"
#include "server/chain/subjects.h"
#include "server/crypto/crypto.h"

#include <string.h>
#include <unistd.h>

#define LOOKUP_MS 6000  /* For a name. The C library asks the second name server after five seconds. */
#define REQUEST_MS 5000 /* For an answer from JetStream. */
#define PING_MS (LINE_SILENCE_MS / 3)

static bool set_security(natsOptions *options, const struct flags *flags, struct error *error)
{
    const char *credentials = flags_text(flags, "nats-creds");
    const char *authority = flags_text(flags, "nats-ca");
    const char *certificate = flags_text(flags, "nats-cert");
    const char *key = flags_text(flags, "nats-key");
    if (!certificate != !key)
        return FAIL(error, ERROR_USAGE, "--nats-cert and --nats-key go together");
    if (credentials && (access(credentials, R_OK) != 0 ||
                        natsOptions_SetUserCredentialsFromFiles(options, credentials, NULL) != NATS_OK))
        return FAIL_ERRNO(error, "--nats-creds: %s", credentials);
    if (!authority && !certificate && !strstr(flags_text(flags, "nats"), "tls://"))
        return true;

    /* Left to itself, the library would try without TLS where a server offers none. */
    natsOptions_SetSecure(options, true);
    authority = authority ? authority : "/etc/ssl/certs/ca-certificates.crt";
    if (natsOptions_LoadCATrustedCertificates(options, authority) != NATS_OK)
        return FAIL(error, ERROR_INVALID, "--nats-ca: cannot read certificates from %s", authority);
    return !certificate || natsOptions_LoadCertificatesChain(options, certificate, key) == NATS_OK ||
           FAIL(error, ERROR_INVALID, "--nats-cert: cannot read %s and %s as a certificate and its key",
                certificate, key);
}

/* The server drops a request that is not permitted, so its caller would wait for an answer. Closing the
 * connection ends that wait. Any error is then reported by the call that it breaks. */
static void close_if_refused(natsConnection *connection, natsSubscription *subscription, natsStatus status,
                             void *context)
{
    (void)subscription, (void)context;
    if (status == NATS_NOT_PERMITTED)
        natsConnection_Close(connection);
}

static natsOptions *make_options(const struct flags *flags, const char *store, struct error *error)
{
    natsOptions *options = NULL;
    if (natsOptions_Create(&options) != NATS_OK)
        abort();
    if (!set_security(options, flags, error)) {
        natsOptions_Destroy(options);
        return NULL;
    }
    natsOptions_SetAllowReconnect(options, false);
    natsOptions_SetIgnoreDiscoveredServers(options, true); /* They would be dialled without a watch. */
    /* This ends a dial that nobody answers. In a handshake the watch must come first, since the library
     * spins once this time is up. */
    natsOptions_SetTimeout(options, LINE_HANDSHAKE_MS + 1000);
    /* Longer than a request, since a large message is slow to send on a poor line. */
    natsOptions_SetWriteDeadline(options, 6 * REQUEST_MS);
    natsOptions_SetPingInterval(options, PING_MS);
    natsOptions_SetMaxPingsOut(options, 24); /* Their answers may wait behind large messages. */
    natsOptions_SetErrorHandler(options, close_if_refused, NULL);
    if (store) {
        char *prefix = xasprintf("_INBOX.%s", store);
        natsOptions_SetCustomInboxPrefix(options, prefix);
        natsOptions_SetName(options, store);
        free(prefix);
    }
    return options;
}

bool broker_check_flags(const struct flags *flags, struct error *error)
{
    struct server_list servers;
    bool is_list = server_list_read(flags_text(flags, "nats"), &servers, error);
    server_list_free(&servers);
    natsOptions *options = is_list ? make_options(flags, NULL, error) : NULL;
    natsOptions_Destroy(options);
    return options != NULL;
}

/* Why a call has just failed. The text lasts until the next call. */
static const char *cause_of(const struct broker *broker, natsStatus status)
{
    const char *cause = line_watch_cause(broker->watch);
    if (cause)
        return cause;
    if (broker->connection && natsConnection_GetLastError(broker->connection, &cause) != NATS_OK && cause &&
        *cause)
        return cause;
    if (status == NATS_TIMEOUT)
        return "the server does not answer";
    natsStatus last;
    cause = nats_GetLastError(&last);
    /* The library starts its text with "(file.c:line): ", which means nothing to an operator. */
    const char *after_location = cause && last == status ? strstr(cause, "): ") : NULL;
    return after_location ? after_location + 3 : natsStatus_GetText(status);
}

bool broker_check(const struct broker *broker, natsStatus status, const char *doing, struct error *error)
{
    if (status == NATS_OK)
        return true;
    const char *refusal = NULL;
    if (natsConnection_GetLastError(broker->connection, &refusal) == NATS_NOT_PERMITTED)
        return FAIL(error, ERROR_FORBIDDEN, "cannot %s: this NATS user lacks a permission: %s", doing,
                    refusal);
    return FAIL(error, ERROR_UNAVAILABLE, "cannot %s: %s", doing, cause_of(broker, status));
}

bool broker_should_ask_again(const struct broker *broker, natsStatus status)
{
    return status == NATS_TIMEOUT && line_watch_is_busy(broker->watch, REQUEST_MS / 2);
}

struct dial {
    natsOptions *options;
    const atomic_bool *stopping;
};

static bool is_stopping(const struct dial *dial)
{
    return dial->stopping && *dial->stopping;
}

/* The library is given one numeric address at a time, so that the watch knows which socket is its. */
static bool dial_address(struct broker *broker, const struct dial *dial, const struct nats_server *server,
                         const char *address, struct error *error)
{
    bool is_ipv6 = strchr(address, ':');
    char *url =
        xasprintf("nats://%s%s%s%s%s:%u", server->login ? server->login : "", server->login ? "@" : "",
                  is_ipv6 ? "[" : "", address, is_ipv6 ? "]" : "", server->port);
    natsStatus status = natsOptions_SetURL(dial->options, url);
    free(url);
    if (status == NATS_OK)
        status = natsOptions_SetExpectedHostname(dial->options, server->host);
    broker->watch = line_watch_start(address, server->port, dial->stopping);
    if (status == NATS_OK)
        status = natsConnection_Connect(&broker->connection, dial->options);
    if (status == NATS_OK) {
        line_watch_logged_in(broker->watch);
        return true;
    }
    error_set(error, ERROR_UNAVAILABLE, "%s", cause_of(broker, status));
    broker_close(broker);
    return false;
}

static bool dial_server(struct broker *broker, const struct dial *dial, const struct nats_server *server,
                        struct error *error)
{
    struct addresses addresses;
    bool connected = false;
    if (host_lookup(server->host, LOOKUP_MS, dial->stopping, &addresses, error))
        for (size_t i = 0; !connected && i < addresses.count && (i == 0 || !is_stopping(dial)); i++)
            connected = dial_address(broker, dial, server, addresses.texts[i], error);
    return connected || FAIL_WITHIN(error, "%s:%u: ", server->host, server->port);
}

/* Starts at a random server, to spread the stores over a cluster. The causes keep the order of the list, so
 * that the same trouble always has the same text. */
static bool dial_any(struct broker *broker, const struct dial *dial, const struct server_list *servers,
                     struct error *error)
{
    struct error *causes = xcalloc(servers->count, sizeof *causes);
    uint16_t first;
    crypto_random(&first, sizeof first);
    for (size_t tried = 0; !broker->connection && tried < servers->count && !is_stopping(dial); tried++) {
        size_t i = (first + tried) % servers->count;
        dial_server(broker, dial, &servers->items[i], &causes[i]);
    }
    if (!broker->connection) {
        struct buffer text = {0};
        for (size_t i = 0; i < servers->count; i++)
            buffer_printf(&text, "%s%s", i ? "; " : "cannot connect to NATS: ", causes[i].message);
        error_set(error, ERROR_UNAVAILABLE, "%s", text.data);
        buffer_free(&text);
    }
    free(causes);
    return broker->connection;
}

bool broker_open(struct broker *broker, const struct flags *flags, const char *store,
                 const atomic_bool *stopping, struct error *error)
{
    *broker = (struct broker){0};
    struct server_list servers;
    struct dial dial = {.stopping = stopping};
    if (server_list_read(flags_text(flags, "nats"), &servers, error))
        dial.options = make_options(flags, store, error);
    bool connected = dial.options && dial_any(broker, &dial, &servers, error);
    natsOptions_Destroy(dial.options);
    server_list_free(&servers);
    if (!connected)
        return false;
    jsOptions jetstream;
    jsOptions_Init(&jetstream);
    jetstream.Wait = REQUEST_MS;
    return broker_check(broker, natsConnection_JetStream(&broker->jetstream, broker->connection, &jetstream),
                        "connect to NATS", error);
}

/* The library itself is never closed: with OpenSSL 3, libnats 3.4 would then crash at exit. */
void broker_close(struct broker *broker)
{
    jsCtx_Destroy(broker->jetstream);
    natsConnection_Destroy(broker->connection);
    line_watch_stop(broker->watch);
    *broker = (struct broker){0};
}

size_t broker_max_payload(const struct broker *broker)
{
    return (size_t)natsConnection_GetMaxPayload(broker->connection);
}

/* Trying again would not help a message that is too large. */
static bool check_published(const struct broker *broker, natsStatus status, size_t size, struct error *error)
{
    if (status == NATS_MAX_PAYLOAD)
        return FAIL(
            error, ERROR_INVALID,
            "cannot publish: a message of %zu bytes, with its headers, is more than the NATS server's "
            "max_payload of %zu",
            size, broker_max_payload(broker));
    return broker_check(broker, status, "publish", error);
}

bool broker_publish(const struct broker *broker, const char *subject, const json_t *body,
                    const char *currency, const char *id, uint64_t *sequence, struct error *error)
{
    char *text = body ? json_dumps(body, JSON_COMPACT) : xstrdup("");
    jsPubOptions options;
    jsPubOptions_Init(&options);
    options.MsgId = id;
    jsPubAck *ack = NULL;
    natsMsg *message = NULL;
    natsStatus status = natsMsg_Create(&message, subject, NULL, text, (int)strlen(text));
    if (status == NATS_OK && currency)
        status = natsMsgHeader_Set(message, CURRENCY_HEADER, currency);
    for (bool sends = status == NATS_OK; sends; sends = broker_should_ask_again(broker, status))
        status = js_PublishMsg(&ack, broker->jetstream, message, &options, NULL);
    natsMsg_Destroy(message);
    if (status == NATS_OK && sequence)
        *sequence = ack->Sequence;
    jsPubAck_Destroy(ack);
    bool published = check_published(broker, status, strlen(text), error);
    free(text);
    return published;
}

bool broker_check_stream(const struct broker *broker, const char *stream, natsStatus status, jsErrCode code,
                         struct error *error)
{
    if (code == JSStreamNotFoundErr)
        return FAIL(error, ERROR_NOT_FOUND, "there is no stream %s; `inkrail chain init` makes it", stream);
    return broker_check(broker, status, "read the stream", error);
}

bool broker_last_sequence(const struct broker *broker, const char *stream, const char *subject,
                          uint64_t *sequence, struct error *error)
{
    natsMsg *message = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetLastMsg(&message, broker->jetstream, stream, subject, NULL, &code);
    *sequence = status == NATS_OK ? natsMsg_GetSequence(message) : 0;
    natsMsg_Destroy(message);
    return code == JSNoMessageFoundErr || broker_check_stream(broker, stream, status, code, error);
}

bool broker_visit_latest(const struct broker *broker, const char *stream,
                         void (*visit)(void *context, natsMsg *message), void *context, struct error *error)
{
    jsOptions options;
    jsOptions_Init(&options);
    options.Stream.Info.SubjectsFilter = ">";
    jsStreamInfo *info = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetStreamInfo(&info, broker->jetstream, stream, &options, &code);
    const jsStreamStateSubjects *subjects = status == NATS_OK ? info->State.Subjects : NULL;
    for (int i = 0; status == NATS_OK && subjects && i < subjects->Count; i++) {
        natsMsg *message = NULL;
        status = js_GetLastMsg(&message, broker->jetstream, stream, subjects->List[i].Subject, NULL, &code);
        if (status == NATS_OK)
            visit(context, message);
        natsMsg_Destroy(message);
    }
    jsStreamInfo_Destroy(info);
    return broker_check_stream(broker, stream, status, code, error);
}
