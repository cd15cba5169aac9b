/* The folder given as --data: the database, the admin token, and the lock that keeps out a second gateway. */
#pragma once

#include "server/storage/storage.h"

#define DATABASE_FILE "inkrail.db"
#define ADMIN_TOKEN_FILE "admin.token"

/* While a gateway runs, this file is locked and holds its URL. */
#define LOCK_FILE "gateway.lock"

/* Creates the folder if need be. Returns a descriptor that holds the lock until it is closed, or -1. */
int data_folder_lock(const char *folder, struct error *error);

/* Reads a token from a file of one line, as new text. */
char *token_file_read(const char *path, struct error *error);

/* Makes the file when there is none, and lets in its token and no earlier one. Returns it as new text. */
char *data_folder_admin_token(const char *folder, struct storage *storage, struct error *error);
