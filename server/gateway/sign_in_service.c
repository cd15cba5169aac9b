/* Password hashing, its flag, and the deletion of expired sessions. */
#include "server/auth/sign_in.h"
#include "server/gateway/gateway.h"
#include "server/storage/trusted_time.h"

static bool start(struct gateway *gateway, struct error *error)
{
    unsigned rounds;
    if (!password_rounds_flag(gateway->flags, &rounds, error))
        return false;
    gateway->sign_in = sign_in_start(gateway->loop, gateway->storage, rounds);
    return true;
}

static void destroy(struct gateway *gateway)
{
    sign_in_destroy(gateway->sign_in);
}

static bool prune(struct db *db, int64_t cutoff)
{
    (void)cutoff;
    storage_prune_sessions(db, storage_trusted_time(db));
    return false;
}

const struct service sign_in_service = {
    .name = "sign_in",
    .flags = (const struct flag[]){PASSWORD_ROUNDS_FLAG, {0}},
    .start = start,
    .destroy = destroy,
    .prune = prune,
};
