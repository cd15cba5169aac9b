/* GET /chain: how far this store has followed its chain's prices. */
#include "server/api/api.h"
#include "server/chain/chain.h"

static void get_chain(struct api_request *request)
{
    struct chain *chain = api_context(request)->chain;
    if (chain)
        api_reply(request, 200, chain_state(chain));
    else
        api_refuse(request, ERROR_NOT_FOUND, "this gateway is in no chain: it was started without --nats");
}

const struct api_route chain_routes[] = {
    {"GET", "/chain", ROLE_VIEWER, .handle = get_chain},
    {0},
};
