#include "server/chain/broker.h"

#include "server/chain/subjects.h"

#include <string.h>
#include <unistd.h>

#define CONNECT_MS 3000 /* For each server that is tried. */
#define REQUEST_MS 5000 /* For an answer from JetStream. */
#define PING_MS 20000   /* Finds a dead connection while nothing else is sent. */

static natsStatus set_servers(natsOptions *options, const char *list)
{
    char *copy = xstrdup(list);
    const char **servers = xcalloc(strlen(list) + 1, sizeof *servers);
    int count = 0;
    for (char *rest = copy, *url; (url = strsep(&rest, ","));)
        servers[count++] = url + strspn(url, " ");
    natsStatus status = natsOptions_SetServers(options, servers, count);
    free(servers);
    free(copy);
    return status;
}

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

/* Errors are reported by the call that they break, so the library need not print them. */
static void ignore_error(natsConnection *connection, natsSubscription *subscription, natsStatus status,
                         void *context)
{
    (void)connection, (void)subscription, (void)status, (void)context;
}

static natsOptions *make_options(const struct flags *flags, struct error *error)
{
    natsOptions *options = NULL;
    if (natsOptions_Create(&options) != NATS_OK ||
        set_servers(options, flags_text(flags, "nats")) != NATS_OK) {
        error_set(error, ERROR_USAGE, "--nats: is not a list of URLs");
    } else if (set_security(options, flags, error)) {
        natsOptions_SetAllowReconnect(options, false);
        natsOptions_SetTimeout(options, CONNECT_MS);
        /* Longer than a request, since a large message is slow to send on a poor line. */
        natsOptions_SetWriteDeadline(options, 6 * REQUEST_MS);
        natsOptions_SetPingInterval(options, PING_MS);
        natsOptions_SetErrorHandler(options, ignore_error, NULL);
        return options;
    }
    natsOptions_Destroy(options);
    return NULL;
}

bool broker_check_flags(const struct flags *flags, struct error *error)
{
    natsOptions *options = make_options(flags, error);
    natsOptions_Destroy(options);
    return options != NULL;
}

bool broker_check(const struct broker *broker, natsStatus status, const char *doing, struct error *error)
{
    if (status == NATS_OK)
        return true;
    /* A refused permission shows only as a time-out, and in the connection's last error. */
    const char *cause = NULL;
    if (!broker->connection || natsConnection_GetLastError(broker->connection, &cause) == NATS_OK || !cause ||
        !*cause) {
        natsStatus last;
        cause = nats_GetLastError(&last);
        /* The library starts its text with "(file.c:line): ", which means nothing to an operator. */
        const char *after_location = cause && last == status ? strstr(cause, "): ") : NULL;
        cause = after_location ? after_location + 3 : natsStatus_GetText(status);
    }
    return FAIL(error, ERROR_UNAVAILABLE, "cannot %s: %s", doing, cause);
}

bool broker_open(struct broker *broker, const struct flags *flags, const char *store, struct error *error)
{
    *broker = (struct broker){0};
    natsOptions *options = make_options(flags, error);
    if (!options)
        return false;
    if (store) {
        char *prefix = xasprintf("_INBOX.%s", store);
        natsOptions_SetCustomInboxPrefix(options, prefix);
        natsOptions_SetName(options, store);
        free(prefix);
    }
    jsOptions jetstream;
    jsOptions_Init(&jetstream);
    jetstream.Wait = REQUEST_MS;
    natsStatus status = natsConnection_Connect(&broker->connection, options);
    natsOptions_Destroy(options);
    if (status == NATS_OK)
        status = natsConnection_JetStream(&broker->jetstream, broker->connection, &jetstream);
    return broker_check(broker, status, "connect to NATS", error);
}

/* The library itself is never closed: with OpenSSL 3, libnats 3.4 would then crash at exit. */
void broker_close(struct broker *broker)
{
    jsCtx_Destroy(broker->jetstream);
    natsConnection_Destroy(broker->connection);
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
    if (status == NATS_OK)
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
