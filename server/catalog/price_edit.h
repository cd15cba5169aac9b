/* The steps that every kind of request uses to change a product's prices: stating an entry, and ending or
 * withdrawing entries. They add nothing where a request only repeats what the book has. price_change.c
 * decides which steps a request takes. No database and no clock. */
#pragma once

#include "server/catalog/change.h"

/* All of it is borrowed. */
struct price_edit {
    const struct product *product;
    const struct product_change *change;
    const struct change_context *context;
    struct change_effect *effect;
    struct price_book *book;
    int64_t came_with; /* The price that the change put in force; its reference prices belong to it. */
    int64_t stated[ENTRY_MULTI_BUY + 1]; /* By kind: the entry that says what the change says, or 0. */
};

static inline bool gives(const struct price_edit *edit, unsigned members)
{
    return edit->change->given & members;
}

/* An entry of the edit's scope and author. */
struct price_entry edit_new_entry(const struct price_edit *edit, enum entry_kind kind, int64_t amount,
                                  int64_t starts, int64_t ends);

/* Puts the entry in force, or on the schedule if it starts later. Fails if the schedule is full. */
bool edit_state(struct price_edit *edit, const struct price_entry *entry, struct error *error);

/* Ends the scope's entries of a kind that have started. A store also leaves its chain's. */
void edit_end_running(struct price_edit *edit, enum entry_kind kind);

/* Ends and withdraws the scope's markdowns. A store also leaves those of its chain that have started. */
void edit_end_markdowns(struct price_edit *edit);

/* Withdraws the scope's scheduled entries of a kind that overlap a period; an end of 0 is for ever. */
void edit_withdraw(struct price_edit *edit, enum entry_kind kind, int64_t starts, int64_t ends);

/* Ends or withdraws every entry of the scope that `matches`. */
void edit_end_matching(struct price_edit *edit,
                       bool (*matches)(const struct price_edit *edit, const struct price_entry *entry));

/* Settles the book, and then sets the store's own reference prices if the change gives them. */
void edit_finish(struct price_edit *edit);
