/* Runs a gateway: starts everything in order, runs until a signal, and stops in the reverse order. */
#include "server/api/api_server.h"
#include "server/api/routes/routes.h"
#include "server/base/file.h"
#include "server/base/log.h"
#include "server/base/url.h"
#include "server/gateway/data_folder.h"
#include "server/gateway/settings.h"
#include "server/storage/accounts.h"

#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    MAX_IDLE_SECONDS = 3600 /* Beyond an hour, stalled clients would in effect keep their connections. */
};

static const int handled_signals[] = {SIGTERM, SIGINT, SIGHUP};

struct gateway_run {
    struct gateway gateway;
    uv_loop_t loop;
    int lock; /* The descriptor of the data folder's lock file, or -1. */
    char *admin_token;
    struct trusted_proxies trusted_proxies;
    struct api_context api_context;
    size_t started; /* How many of `services` have started. */
    uv_signal_t signals[COUNT_OF(handled_signals)];
};

static void stop_services(void *gateway)
{
    struct gateway_run *run = CONTAINER_OF(gateway, struct gateway_run, gateway);
    for (size_t i = run->started; i-- > 0;) {
        if (services[i]->stop)
            services[i]->stop(gateway);
    }
}

/* The services keep running until the last request is answered, since its handler may need them. */
static void stop(struct gateway *gateway)
{
    gateway->stopping = true;
    events_publish(&gateway->events, "gateway.stopping", json_object());
    if (gateway->api)
        api_close(gateway->api, stop_services);
}

static void reload_certificate(struct gateway *gateway)
{
    struct error error;
    if (gateway->stopping || !flags_text(gateway->flags, "tls-cert"))
        return;
    if (http_server_reload(api_http_server(gateway->api), &error))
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

static void prepare_process(struct gateway_run *run)
{
    /* A closed socket or a file size limit then makes one write fail, and does not end the process. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    /* The usual limit of 1,024 open files is too few for HTTP_MAX_CONNECTIONS and the access points
     * together. */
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

static bool open_data(struct gateway_run *run, struct error *error)
{
    struct gateway *gateway = &run->gateway;
    run->lock = data_folder_lock(gateway->data_dir, error);
    if (run->lock < 0)
        return false;
    gateway->database_path = xasprintf("%s/" DATABASE_FILE, gateway->data_dir);
    gateway->storage = storage_open(gateway->loop, gateway->database_path, &gateway->events, error);
    return gateway->storage && settings_load(gateway, error) &&
           (run->admin_token = data_folder_admin_token(gateway->data_dir, gateway->storage, error));
}

static bool read_http_options(const struct flags *flags, struct http_options *options, struct error *error)
{
    int64_t idle_seconds = 0;
    if (!flags_int(flags, "idle-timeout", 1, MAX_IDLE_SECONDS, &idle_seconds, error))
        return false;
    options->idle_seconds = (int)idle_seconds;
    options->certificate_file = flags_text(flags, "tls-cert");
    options->key_file = flags_text(flags, "tls-key");
    if (!options->certificate_file != !options->key_file)
        return FAIL(error, ERROR_USAGE, "--tls-cert and --tls-key go together");
    return address_parse(flags_text(flags, "listen"), &options->address, error) ||
           FAIL(error, ERROR_USAGE, "--listen: %s", error->message);
}

static bool read_trusted_proxies(const struct flags *flags, struct trusted_proxies *proxies,
                                 struct error *error)
{
    const char *text;
    for (size_t i = 0; (text = flags_nth(flags, "trusted-proxy", i)); i++) {
        struct error cause;
        if (!trusted_proxies_add(proxies, text, &cause))
            return FAIL(error, ERROR_USAGE, "--trusted-proxy: %s", cause.message);
    }
    return true;
}

static void add_service_metrics(void *gateway, struct buffer *out)
{
    for (const struct service *const *service = services_by_name(); *service; service++) {
        if ((*service)->metrics)
            (*service)->metrics(gateway, out);
    }
}

/* Binds the port before any service starts, so that a port in use fails early. Requests are handled only once
 * the loop runs. */
static bool open_api(struct gateway_run *run, struct error *error)
{
    struct gateway *gateway = &run->gateway;
    struct http_options options = {.upload_folder = gateway->data_dir,
                                   .trusted_proxies = &run->trusted_proxies};
    if (!read_http_options(gateway->flags, &options, error) ||
        !read_trusted_proxies(gateway->flags, &run->trusted_proxies, error))
        return false;
    if (!options.certificate_file && !address_is_loopback(&options.address))
        log_warn("plain HTTP listens beyond loopback, so tokens and passwords cross the network unprotected; "
                 "use --tls-cert and --tls-key, or a proxy that adds HTTPS",
                 "listen=%s", flags_text(gateway->flags, "listen"));
    run->api_context = (struct api_context){
        .loop = gateway->loop,
        .storage = gateway->storage,
        .events = &gateway->events,
        .data_dir = gateway->data_dir,
        .database_path = gateway->database_path,
        .gateway = gateway,
        .get_settings = settings_get,
        .change_settings = settings_patch,
        .add_service_metrics = add_service_metrics,
    };
    gateway->api = api_new(&run->api_context, api_route_tables);
    return api_listen(gateway->api, options, error);
}

static void share_services_with_routes(const struct gateway *gateway, struct api_context *context)
{
    context->sign_in = gateway->sign_in;
    context->webhooks = gateway->webhooks;
    context->price_timer = gateway->price_timer;
    context->delivery = gateway->delivery;
    context->rollouts = gateway->rollouts;
    context->attention = gateway->attention;
    context->chain = gateway->chain;
}

static bool start_services(struct gateway_run *run, struct error *error)
{
    for (const struct service *service; (service = services[run->started]); run->started++) {
        if (service->start && !service->start(&run->gateway, error))
            return false;
    }
    share_services_with_routes(&run->gateway, &run->api_context);
    return true;
}

/* The address that someone on this computer can use. */
static char *local_url(const struct gateway *gateway)
{
    char address[ADDRESS_TEXT_SIZE];
    address_format(address, http_server_address(api_http_server(gateway->api)));
    bool everywhere = address_is_wildcard(address);
    return xasprintf("%s://%s%s", flags_text(gateway->flags, "tls-cert") ? "https" : "http",
                     everywhere ? "localhost" : "", everywhere ? strrchr(address, ':') : address);
}

static bool check_for_users(struct db *db, void *found, struct error *error)
{
    (void)error;
    *(bool *)found = storage_has_users(db);
    return true;
}

/* The token is printed only to a terminal. Any other output probably ends up in a log. */
static void print_setup_link(const struct gateway_run *run, const char *url)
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

/* Tells people, the log, and commands, which read the URL from the lock file. */
static void announce_address(struct gateway_run *run)
{
    struct gateway *gateway = &run->gateway;
    char *url = local_url(gateway);
    if (ftruncate(run->lock, 0) != 0 || !file_write_all(run->lock, url, strlen(url)))
        log_warn("cannot record the address, so commands will need --gateway", NULL);
    log_info("listening", "url=%s version=%s data=%s", url, INKRAIL_VERSION, gateway->data_dir);

    bool has_users = true;
    storage_read_now(gateway->storage, check_for_users, &has_users, NULL);
    printf("Inkrail " INKRAIL_VERSION " is at %s\n", url);
    if (!has_users)
        print_setup_link(run, url);
    fflush(stdout);
    free(url);
}

static void free_run(struct gateway_run *run)
{
    struct gateway *gateway = &run->gateway;
    for (size_t i = run->started; i-- > 0;) {
        if (services[i]->destroy)
            services[i]->destroy(gateway);
    }
    if (gateway->api)
        api_free(gateway->api);
    if (gateway->storage)
        storage_close(gateway->storage);
    for (size_t i = 0; i < COUNT_OF(run->signals); i++)
        uv_close((uv_handle_t *)&run->signals[i], NULL);
    uv_run(&run->loop, UV_RUN_DEFAULT);
    if (uv_loop_close(&run->loop) != 0)
        log_error("a service left a handle open", NULL);
    if (run->lock >= 0)
        close(run->lock);
    json_decref(gateway->settings);
    trusted_proxies_free(&run->trusted_proxies);
    free(run->admin_token);
    free(gateway->database_path);
}

bool gateway_serve(const struct flags *flags, struct error *error)
{
    if (!log_set_level(flags_text(flags, "log-level")))
        return FAIL(error, ERROR_USAGE, "--log-level: must be debug, info, warn or error");
    struct gateway_run run = {.lock = -1};
    struct gateway *gateway = &run.gateway;
    *gateway = (struct gateway){.loop = &run.loop, .data_dir = flags_text(flags, "data"), .flags = flags};
    uv_loop_init(&run.loop);
    prepare_process(&run);

    bool started = open_data(&run, error) && open_api(&run, error) && start_services(&run, error);
    if (started)
        announce_address(&run);
    else
        stop(gateway);
    uv_run(&run.loop, UV_RUN_DEFAULT);
    free_run(&run);
    if (started)
        log_info("stopped", NULL);
    return started;
}
