/* A pseudo-terminal behind a symbolic link. Closing it removes both, as unplugging a USB serial port
 * would. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "sim/app/byte_stream.h"
#include "sim/app/log.h"

struct pty {
    const char *path;
    int master;
    int slave; /* Held open, so that the terminal stays raw and alive while the gateway comes and goes. */
    bool linked;
};

static void close_pty(void *context)
{
    struct pty *pty = context;
    if (pty->linked)
        unlink(pty->path);
    if (pty->slave >= 0)
        close(pty->slave);
    if (pty->master >= 0)
        close(pty->master);
    *pty = (struct pty){pty->path, -1, -1, false};
}

static bool create(struct pty *pty)
{
    struct termios modes;
    struct stat old;
    char name[64];
    pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (pty->master < 0 || grantpt(pty->master) != 0 || unlockpt(pty->master) != 0 ||
        ptsname_r(pty->master, name, sizeof name) != 0)
        return false;
    pty->slave = open(name, O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (pty->slave < 0 || tcgetattr(pty->slave, &modes) != 0)
        return false;
    cfmakeraw(&modes);
    /* Replace a link left by a simulator that was killed, but never any other kind of file. */
    if (lstat(pty->path, &old) == 0 && S_ISLNK(old.st_mode))
        unlink(pty->path);
    pty->linked = tcsetattr(pty->slave, TCSANOW, &modes) == 0 && symlink(name, pty->path) == 0;
    return pty->linked;
}

static bool try_open(struct pty *pty, struct error *error)
{
    if (pty->linked || create(pty))
        return true;
    error_set_errno(error, "cannot link a pseudo-terminal at %s", pty->path);
    close_pty(pty);
    return false;
}

static bool open_pty(void *context)
{
    struct error error;
    bool opened = try_open(context, &error);
    if (!opened)
        sim_log("%s", error.message);
    return opened;
}

static ssize_t read_pty(void *context, uint8_t *bytes, size_t capacity)
{
    const struct pty *pty = context;
    ssize_t length = read(pty->master, bytes, capacity);
    return length < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : length;
}

/* A UART does not wait for a reader, so bytes that do not fit are dropped and count as written. */
static ssize_t write_pty(void *context, const uint8_t *bytes, size_t length)
{
    const struct pty *pty = context;
    ssize_t written = write(pty->master, bytes, length);
    return written < 0 && errno == EAGAIN ? (ssize_t)length : written;
}

static int descriptor(void *context)
{
    const struct pty *pty = context;
    return pty->master;
}

static void free_pty(void *context)
{
    close_pty(context);
    free(context);
}

bool pty_stream_new(struct sim_byte_stream *stream, const char *path, struct error *error)
{
    struct pty *pty = xmalloc(sizeof *pty);
    *pty = (struct pty){path, -1, -1, false};
    if (!try_open(pty, error)) {
        free(pty);
        return false;
    }
    *stream = (struct sim_byte_stream){pty,      "serial",  open_pty,   close_pty,
                                       read_pty, write_pty, descriptor, free_pty};
    return true;
}
