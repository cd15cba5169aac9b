/* A naive model of one product's prices, written from the rules in docs/pricing.md. It keeps every request,
 * and works everything out again from the first day. It shares no code with the gateway.
 *
 * Time is in whole days from day 1, and amounts are in cents. The structs hold no other memory. */
#pragma once

#include <stdbool.h>

enum {
    NONE = -1, /* For an amount. */
    LAST_DAY = 150,
    MAX_REQUESTS = 64,
    MAX_DEALS = 2 * MAX_REQUESTS,
    MAX_STEPS = 1 + MAX_REQUESTS + 2 * MAX_DEALS,
};

enum deal_kind {
    REGULAR,
    OFFER,
    CARD,
    TWO_FOR,
    DEAL_KINDS,
};

struct terms {
    enum deal_kind kind;
    int amount;
    bool is_markdown;
    int starts; /* 0 for at once. */
    int ends;   /* 0 for never. */
};

/* What shoppers can pay. */
struct shelf {
    int amounts[DEAL_KINDS];
    bool is_markdown;
};

enum action {
    POST,         /* An entry of POST /prices with `terms`. An amount of NONE is null. */
    LIST,         /* A price list's row with only the regular price in `terms`, which may be NONE. */
    PUT,          /* The whole product: that regular price and `offer`. Either may be NONE. */
    FOLLOW_CHAIN, /* The store drops its own prices. */
    WITHDRAW,     /* The scheduled or interrupted price with the scope, kind and start of this request. */
    DELETE,
    MARK, /* As a mistake: the history's `row` of `row_day`. */
    UNMARK,
};

struct request {
    int day;
    enum action action;
    bool by_chain;
    struct terms terms;
    int offer;
    bool says_no_end;     /* "ends_at": null */
    bool overrides_chain; /* price_source=store */
    int row_day;
    struct shelf row;
    int delay;       /* Days that a chain's request takes to arrive, where a test lets it be late. */
    bool is_missing; /* The model passes over it. */
};

/* A price that was stated, and what has become of it. */
struct deal {
    struct terms terms;
    bool by_chain;
    int stated;
    enum {
        OVER,
        WAITING,
        STARTED,
    } state;
    int rank;      /* Counts up as deals start, and the highest wins. */
    int hidden_by; /* For a chain's deal that the store has ended: the request's number, from 1. */
    bool is_amended;
};

/* The product after a request, or after the starts and ends of a day. */
struct step {
    int day;
    bool exists;
    struct shelf shelf;
    int ends[DEAL_KINDS]; /* Of the deals in force, but for the regular price. */
    bool is_chains;
    int scheduled;
    int interrupted;
    bool is_row; /* The history has a row for it. */
    bool is_mistake;
};

/* What a request did. */
struct effect {
    bool is_accepted;
    unsigned hides; /* A bit for each kind of the chain's deals. */
    bool makes_row;
    char deals[MAX_DEALS]; /* A letter for each deal that it added, amended or ended. */
};

struct model {
    struct deal deals[MAX_DEALS]; /* Two places for each request. */
    struct effect effects[MAX_REQUESTS];
    struct step steps[MAX_STEPS]; /* The first is of day 0, when there is no product. */
    int step_count;

    /* Where the run has got to. */
    int day;
    int request;
    int rank;
    bool exists;
    int last_regular[2]; /* By `by_chain`. */
};

/* Makes the requests, which are in the order of their days, and goes on to `last_day`. */
void model_run(struct model *model, const struct request *requests, int count, int last_day);

int shelf_price(const struct shelf *shelf);
bool shelves_equal(const struct shelf *a, const struct shelf *b);

/* The day on which the deal starts or last started. */
int deal_from(const struct deal *deal);
