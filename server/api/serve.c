/* The life of a gateway: start everything in order, run until a signal, stop in the reverse order. */
#include "server/api/data_folder.h"
#include "server/api/request.h"
#include "server/api/settings.h"
#include "server/base/file.h"
#include "server/base/log.h"
#include "server/base/url.h"

#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static const int handled_signals[] = {SIGTERM, SIGINT, SIGHUP};

struct run {
    struct gateway gateway;
    uv_loop_t loop;
    int lock;
    char *admin_token;
    const struct gateway_part **parts; /* In their order of starting. */
    size_t started;
    uv_signal_t signals[COUNT_OF(handled_signals)];
};

static void stop_parts(struct gateway *gateway)
{
    struct run *run = CONTAINER_OF(gateway, struct run, gateway);
    for (size_t i = run->started; i-- > 0;) {
        if (run->parts[i]->stop)
            run->parts[i]->stop(gateway);
    }
}

/* The parts keep running until the last request is answered, since its handler may need them. */
static void stop(struct gateway *gateway)
{
    gateway->stopping = true;
    events_publish(&gateway->events, "gateway.stopping", json_object());
    if (gateway->api)
        api_close(gateway->api, stop_parts);
}

static void reload_certificate(struct gateway *gateway)
{
    struct error error;
    if (gateway->stopping || !flags_text(gateway->flags, "tls-cert"))
        return;
    if (http_server_reload(gateway->api->server, &error))
        log_info("certificate reloaded", NULL);
    else
        log_error("certificate not reloaded; the old one stays in use", "cause=%s", error.message);
}

static void on_signal(uv_signal_t *handle, int number)
{
    struct gateway *gateway = handle->data;
    if (number == SIGHUP) {
        reload_certificate(gateway);
    } else if (!gateway->stopping) {
        log_info("stopping", "signal=%s", number == SIGTERM ? "SIGTERM" : "SIGINT");
        stop(gateway);
    }
}

static void prepare_process(struct run *run)
{
    /* Each of these then makes one write fail, and no longer ends the process. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
    for (size_t i = 0; i < COUNT_OF(handled_signals); i++) {
        uv_signal_init(&run->loop, &run->signals[i]);
        run->signals[i].data = &run->gateway;
        uv_signal_start(&run->signals[i], on_signal, handled_signals[i]);
        uv_unref((uv_handle_t *)&run->signals[i]);
    }
}

static bool open_data(struct run *run, struct error *error)
{
    struct gateway *gateway = &run->gateway;
    run->lock = data_folder_lock(gateway->data_dir, error);
    if (run->lock < 0)
        return false;
    char *path = xasprintf("%s/" DATABASE_FILE, gateway->data_dir);
    gateway->storage = storage_open(gateway->loop, path, &gateway->events, error);
    free(path);
    return gateway->storage && settings_load(gateway, error) &&
           (run->admin_token = data_folder_admin_token(gateway->data_dir, gateway->storage, error));
}

const struct gateway_part **gateway_parts_in_order(void)
{
    size_t count = 0;
    while (gateway_parts[count])
        count++;
    const struct gateway_part **parts = xcalloc(count + 1, sizeof(struct gateway_part *));
    for (size_t i = 0; i < count; i++) {
        size_t at = i;
        for (; at > 0 && parts[at - 1]->order > gateway_parts[i]->order; at--)
            parts[at] = parts[at - 1];
        parts[at] = gateway_parts[i];
    }
    return parts;
}

static bool start_parts(struct run *run, struct error *error)
{
    run->parts = gateway_parts_in_order();
    for (const struct gateway_part *part; (part = run->parts[run->started]); run->started++) {
        if (part->start && !part->start(&run->gateway, error))
            return false;
    }
    return true;
}

/* The address that someone on this computer can use. */
static char *local_url(const struct gateway *gateway)
{
    char address[ADDRESS_TEXT_SIZE];
    address_format(address, http_server_address(gateway->api->server));
    bool everywhere = strncmp(address, "0.0.0.0:", 8) == 0 || strncmp(address, "[::]:", 5) == 0;
    return xasprintf("%s://%s%s", flags_text(gateway->flags, "tls-cert") ? "https" : "http",
                     everywhere ? "localhost" : "", everywhere ? strrchr(address, ':') : address);
}

static bool find_user(struct db *db, void *found, struct error *error)
{
    (void)error;
    *(bool *)found = storage_has_users(db);
    return true;
}

/* A token may be shown on a terminal, but anything else is probably a log. */
static void print_setup_link(const struct run *run, const char *url)
{
    struct buffer token = {0};
    url_encode(&token, run->admin_token);
    if (isatty(STDOUT_FILENO))
        printf("Create the first administrator at %s/setup#token=%s\n", url, token.data);
    else
        printf("Create the first administrator at %s/setup, with the token in %s/" ADMIN_TOKEN_FILE "\n", url,
               run->gateway.data_dir);
    buffer_free(&token);
}

static void announce(struct run *run)
{
    struct gateway *gateway = &run->gateway;
    char *url = local_url(gateway);
    if (ftruncate(run->lock, 0) != 0 || !file_write_all(run->lock, url, strlen(url)))
        log_warn("cannot record the address, so commands will need --gateway", NULL);
    log_info("listening", "url=%s version=%s data=%s", url, INKRAIL_VERSION, gateway->data_dir);

    bool has_users = true;
    storage_read_now(gateway->storage, find_user, &has_users, NULL);
    printf("Inkrail " INKRAIL_VERSION " is at %s\n", url);
    if (!has_users)
        print_setup_link(run, url);
    fflush(stdout);
    free(url);
}

static void release(struct run *run)
{
    struct gateway *gateway = &run->gateway;
    for (size_t i = run->started; i-- > 0;) {
        if (run->parts[i]->destroy)
            run->parts[i]->destroy(gateway);
    }
    if (gateway->api)
        api_free(gateway->api);
    if (gateway->storage)
        storage_close(gateway->storage);
    for (size_t i = 0; i < COUNT_OF(run->signals); i++)
        uv_close((uv_handle_t *)&run->signals[i], NULL);
    uv_run(&run->loop, UV_RUN_DEFAULT);
    if (uv_loop_close(&run->loop) != 0)
        log_error("a part left a handle open", NULL);
    if (run->lock >= 0)
        close(run->lock);
    json_decref(gateway->settings);
    free(run->admin_token);
    free(run->parts);
}

bool gateway_serve(const struct flags *flags, struct error *error)
{
    if (!log_set_level(flags_text(flags, "log-level")))
        return FAIL(error, ERROR_USAGE, "--log-level: must be debug, info, warn or error");
    struct run run = {.lock = -1};
    struct gateway *gateway = &run.gateway;
    *gateway = (struct gateway){.loop = &run.loop, .data_dir = flags_text(flags, "data"), .flags = flags};
    uv_loop_init(&run.loop);
    prepare_process(&run);

    bool started = open_data(&run, error) && api_open(gateway, error) && start_parts(&run, error);
    if (started)
        announce(&run);
    else
        stop(gateway);
    uv_run(&run.loop, UV_RUN_DEFAULT);
    release(&run);
    if (started)
        log_info("stopped", NULL);
    return started;
}
