#include "server/gateway/data_folder.h"

#include "server/auth/credentials.h"
#include "server/base/clock.h"
#include "server/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    MIN_TOKEN_LENGTH = 16,     /* Someone may write their own token, and guesses at tokens are not limited. */
    MAX_TOKEN_FILE_SIZE = 1024 /* Anything larger is the wrong file. */
};

int data_folder_lock(const char *folder, struct error *error)
{
    if (!file_make_folder(folder, 0700, error))
        return -1;
    char *path = xasprintf("%s/" LOCK_FILE, folder);
    int lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    bool locked = lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) == 0;
    if (!locked && errno == EWOULDBLOCK)
        error_set(error, ERROR_CONFLICT, "a gateway is already running on the data folder %s", folder);
    else if (!locked)
        error_set_errno(error, "cannot lock %s", path);
    else
        file_give_to_folder_owner(folder, path);
    free(path);
    if (!locked && lock >= 0)
        close(lock);
    return locked ? lock : -1;
}

char *token_file_read(const char *path, struct error *error)
{
    struct buffer text = {0};
    if (file_read(path, MAX_TOKEN_FILE_SIZE, &text, error)) {
        buffer_truncate(&text, strcspn(text.data, " \t\r\n"));
        if (text.size >= MIN_TOKEN_LENGTH)
            return buffer_take(&text);
        error_set(error, ERROR_INVALID, "%s does not hold a token of at least %d characters", path,
                  MIN_TOKEN_LENGTH);
    }
    buffer_free(&text);
    return NULL;
}

static bool write_new_token(const char *path, struct error *error)
{
    char token[SECRET_TEXT_SIZE];
    uint8_t hash[SHA256_SIZE];
    secret_make(token, hash);
    char *line = xasprintf("%s\n", token);
    bool ok = file_write(path, line, strlen(line), 0600, error);
    free(line);
    return ok;
}

static bool store_admin_token(struct db *db, void *token, struct error *error)
{
    (void)error;
    uint8_t hash[SHA256_SIZE];
    secret_hash(token, hash);
    storage_set_admin_token(db, hash, clock_now());
    return true;
}

char *data_folder_admin_token(const char *folder, struct storage *storage, struct error *error)
{
    char *path = xasprintf("%s/" ADMIN_TOKEN_FILE, folder);
    char *token =
        access(path, F_OK) == 0 || write_new_token(path, error) ? token_file_read(path, error) : NULL;
    free(path);
    if (token && storage_write_now(storage, store_admin_token, token, error))
        return token;
    free(token);
    return NULL;
}
