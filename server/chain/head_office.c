#include "server/chain/head_office.h"

#include "server/base/clock.h"
#include "server/base/hex.h"
#include "server/chain/subjects.h"
#include "server/crypto/crypto.h"

#include <string.h>

/* Long enough for a cluster to elect new leaders. */
#define KEEP_TRYING_MS 60000
#define RETRY_PAUSE_MS 500

bool head_office_run(struct head_office *office, broker_step step, void *context, struct error *error)
{
    if (!office->broker.jetstream && !broker_open(&office->broker, office->flags, NULL, NULL, error))
        return false;
    for (int64_t until = 0;;) {
        if (office->broker.jetstream && step(&office->broker, context, error))
            return true;
        if (until == 0)
            until = clock_steady() + KEEP_TRYING_MS;
        if (error->kind != ERROR_UNAVAILABLE || clock_steady() > until)
            return false;
        nats_Sleep(RETRY_PAUSE_MS);
        broker_close(&office->broker);
        broker_open(&office->broker, office->flags, NULL, NULL, error);
    }
}

void head_office_random_id(char digits[RANDOM_ID_SIZE])
{
    uint8_t random[12];
    crypto_random(random, sizeof random);
    hex_encode(digits, random, sizeof random);
}

static bool add_stream(const struct broker *broker, jsStreamConfig *config, int64_t *replicas,
                       struct error *error)
{
    jsStreamInfo *stream = NULL;
    jsErrCode code = 0;
    natsStatus status = js_GetStreamInfo(&stream, broker->jetstream, config->Name, NULL, &code);
    if (code == JSStreamNotFoundErr) {
        config->Replicas = *replicas ? *replicas : 3;
        status = js_AddStream(&stream, broker->jetstream, config, NULL, &code);
        if (code == JSStreamReplicasNotSupportedErr && *replicas == 0) {
            config->Replicas = 1;
            status = js_AddStream(&stream, broker->jetstream, config, NULL, &code);
        }
    }
    if (status == NATS_OK)
        *replicas = stream->Config->Replicas;
    jsStreamInfo_Destroy(stream);
    bool added = broker_check(broker, status, "make the streams", error);
    if (code == JSStreamReplicasNotSupportedErr || code == JSStreamSubjectOverlapErr)
        error->kind = ERROR_INVALID;
    return added;
}

static bool add_streams(const struct broker *broker, void *replicas, struct error *error)
{
    jsStreamConfig status;
    jsStreamConfig_Init(&status);
    status.Name = STATUS_STREAM;
    status.Subjects = (const char *[]){STATUS_PREFIX "*"};
    status.SubjectsLen = 1;
    status.MaxMsgsPerSubject = 1;
    status.MaxMsgSize = 16384; /* Ample for a report, and bounds what one store can write. */

    char description[64] = "Inkrail prices ";
    head_office_random_id(description + strlen(description));
    jsStreamConfig prices;
    jsStreamConfig_Init(&prices);
    prices.Name = PRICES_STREAM;
    prices.Description = description;
    prices.Subjects = (const char *[]){CHAIN_PREFIX ">", STORE_PREFIX "*.>"};
    prices.SubjectsLen = 2;
    return add_stream(broker, &status, replicas, error) && add_stream(broker, &prices, replicas, error);
}

bool head_office_init(struct head_office *office, int64_t *replicas, struct error *error)
{
    return head_office_run(office, add_streams, replicas, error);
}
