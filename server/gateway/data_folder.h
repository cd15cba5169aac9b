/* The folder given as --data: the database, the admin token, and the lock that keeps out a second gateway.
 * These block, so they belong to start-up and to commands. Returned text is new, and the caller frees it. */
#pragma once

#include "server/storage/storage.h"

#define DATABASE_FILE "inkrail.db"
#define ADMIN_TOKEN_FILE "admin.token"

/* While a gateway runs, this file is locked and holds its URL. */
#define LOCK_FILE "gateway.lock"

/* Creates the folder if need be. Returns a descriptor that holds the lock until it is closed, or -1. */
int data_folder_lock(const char *folder, struct error *error);

/* Reads a token: the file's text up to the first white space. */
char *token_file_read(const char *path, struct error *error);

/* Reads the admin token, after making its file if there is none, and stores its hash in place of any
 * earlier admin token's. */
char *data_folder_admin_token(const char *folder, struct storage *storage, struct error *error);
