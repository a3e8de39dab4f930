/* No input makes an import reach the network. The only address here is the test's own listener. */
#include <arpa/inet.h>
#include <errno.h>
#include <linux/seccomp.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "datasets/import/gis/gis.h"
#include "datasets/import/offline.h"
#include "test/support/feed.h"
#include "test/support/imported.h"

typedef struct {
    int socket;
    struct sockaddr_in address;
    char url[64];
} Server;

static Server start_server(void) {
    Server server = {.socket = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0),
                     .address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof server.address;
    assert_int_equal(bind(server.socket, (struct sockaddr *)&server.address, size), 0);
    assert_int_equal(listen(server.socket, 16), 0);
    assert_int_equal(getsockname(server.socket, (struct sockaddr *)&server.address, &size), 0);
    snprintf(server.url, sizeof server.url, "http://127.0.0.1:%d/crs",
             ntohs(server.address.sin_port));
    /* So that a request, if there were one, would come here and would not wait long. */
    setenv("no_proxy", "*", 1);
    setenv("GDAL_HTTP_TIMEOUT", "1", 1);
    return server;
}

static bool was_called(const Server *server) {
    int call = accept(server->socket, NULL, NULL);
    return call >= 0 && close(call) == 0;
}

static bool call(void *context, Error *error) {
    const Server *server = context;
    int client = socket(AF_INET, SOCK_STREAM, 0);
    if (client < 0)
        return false;
    bool connected =
        connect(client, (const struct sockaddr *)&server->address, sizeof server->address) == 0;
    close(client);
    return connected;
}

static const char *linked_layer(const char *type, const char *key, const char *prefix,
                                const Server *server) {
    char *text = format_text("{\"type\":\"FeatureCollection\",\"crs\":{\"type\":\"%s\","
                             "\"properties\":{\"%s\":\"%s%s\"}},\"features\":["
                             "{\"type\":\"Feature\",\"properties\":{\"id\":1,\"pop\":9},"
                             "\"geometry\":{\"type\":\"Point\",\"coordinates\":[10,0]}},"
                             "{\"type\":\"Feature\",\"properties\":{\"id\":2,\"pop\":9},"
                             "\"geometry\":{\"type\":\"Point\",\"coordinates\":[10.01,0]}}]}",
                             type, key, prefix, server->url);
    const char *path = scratch_file("linked.geojson", text);
    free(text);
    return path;
}

static void a_linked_projection_is_not_fetched(void **state) {
    Server server = start_server();
    const char *zones = linked_layer("link", "href", "", &server);
    Run run = IMPORT("zones", zones);
    skip_without_gdal(run);
    assert_bad_input(run, "links are not followed; give the projection");
    assert_status(IMPORT("zones", zones, "--crs=EPSG:4326"), 0);
    assert_bad_input(IMPORT("gtfs", FEED(NULL), "--roads", zones), "links are not followed");
    assert_bad_input(IMPORT("zones", zones, "--crs", server.url), "--crs takes");
    assert_bad_input(IMPORT("zones", server.url), "cannot read");
    assert_false(was_called(&server));
    close(server.socket);
}

static bool count_feature(void *count, Feature *feature, Error *error) {
    ++*(int *)count;
    return true;
}

/* On this thread, which may open sockets. */
static void gdal_is_kept_off_the_network_by_its_own_settings_too(void **state) {
    static const char *const links[][3] = {{"link", "href", ""},
                                           {"URL", "url", ""},
                                           {"name", "name", ""},
                                           {"name", "name", "/vsicurl/"}};
    Server server = start_server();
    Error error;
    Gis *gis = gis_open("EPSG:4326", &error);
    skip_without_gdal((Run){.err = gis ? "" : error.message});
    assert_ok(gis, &error);
    for (int i = 0; i < COUNT_OF(links); i++) {
        int count = 0;
        LayerRequest request = {.path =
                                    linked_layer(links[i][0], links[i][1], links[i][2], &server),
                                .read = count_feature,
                                .context = &count};
        assert_ok(gis->read_layer(gis, &request, &error), &error);
        assert_int_equal(count, 2);
        assert_false(was_called(&server));
    }
    gis->close(gis);
    close(server.socket);
}

static void the_thread_of_an_import_can_open_no_socket(void **state) {
    if (prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, NULL) == 0 || errno != EFAULT) {
        puts("skipped: this system has no filters on system calls");
        skip();
    }
    Server server = start_server();
    Error error;
    assert_false(run_offline(call, &server, &error));
    assert_false(was_called(&server));
    assert_true(call(&server, &error));
    assert_true(was_called(&server));
    close(server.socket);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_linked_projection_is_not_fetched),
        cmocka_unit_test(gdal_is_kept_off_the_network_by_its_own_settings_too),
        cmocka_unit_test(the_thread_of_an_import_can_open_no_socket),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
