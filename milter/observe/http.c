#include "milter/observe/http.h"

#include <microhttpd.h>

#include "milter/observe/dns_health.h"
#include "milter/observe/metrics.h"
#include "milter/sockets.h"
#include "milter/traffic.h"

enum { MAX_CONNECTIONS = 64, IDLE_SECONDS = 5 };

static int server = -1;

/* Mail still passes without DNS, so an outage must not take the instance out of a pool. */
static unsigned add_health(struct buffer *body)
{
    if (traffic.is_draining) {
        buffer_add_text(body, "stopping\n");
        return MHD_HTTP_SERVICE_UNAVAILABLE;
    }
    buffer_add_text(body, dns_is_up() ? "ok\n" : "ok, but the resolver seems to be down\n");
    return MHD_HTTP_OK;
}

static unsigned add_page(struct buffer *body, const char *method, const char *path)
{
    if (strcmp(method, "GET") != 0 && strcmp(method, "HEAD") != 0)
        return MHD_HTTP_METHOD_NOT_ALLOWED;
    if (strcmp(path, "/healthz") == 0)
        return add_health(body);
    if (strcmp(path, "/metrics") == 0) {
        metrics_print(body);
        return MHD_HTTP_OK;
    }
    buffer_add_text(body, "try /metrics or /healthz\n");
    return MHD_HTTP_NOT_FOUND;
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *upload, size_t *upload_size, void **request)
{
    (void)context, (void)version, (void)upload, (void)upload_size, (void)request;
    struct buffer body = {0};
    unsigned status = add_page(&body, method, path);
    struct MHD_Response *response =
        body.failed ? NULL
                    : MHD_create_response_from_buffer(body.len, body.data, MHD_RESPMEM_MUST_COPY);
    buffer_free(&body);
    if (!response)
        return MHD_NO;
    MHD_add_response_header(response, "Content-Type", "text/plain; version=0.0.4; charset=utf-8");
    enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

bool http_bind(const struct settings *settings, struct error *error)
{
    if (settings->metrics_listen.family == AF_UNSPEC)
        return true;
    server = socket_listen(&settings->metrics_listen, error);
    return server >= 0 || settings_blame(settings, "metrics_listen", error);
}

bool http_start(struct error *error)
{
    return server < 0 ||
           MHD_start_daemon(MHD_USE_POLL_INTERNAL_THREAD, 0, NULL, NULL, on_request, NULL,
                            MHD_OPTION_LISTEN_SOCKET, server, MHD_OPTION_CONNECTION_LIMIT,
                            (unsigned)MAX_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT,
                            (unsigned)IDLE_SECONDS, MHD_OPTION_END) ||
           error_set(error, "metrics_listen: cannot start the HTTP server");
}
