/*
 * Prints the headers for the message on standard input. Arguments are settings.
 *
 *     cc check_message.c $(pkg-config --cflags --libs forsale) -o check_message
 *     ./check_message nameservers=127.0.0.1 < message.eml
 */
#include <stdio.h>

#include <forsale/forsale.h>

static const struct forsale_result *check_stream(struct forsale *forsale, FILE *stream)
{
    struct forsale_check *check = forsale_check_begin(forsale, NULL, NULL);
    if (!check)
        return NULL;
    char chunk[4096];
    for (size_t len; (len = fread(chunk, 1, sizeof chunk, stream)) > 0;)
        forsale_check_feed(check, chunk, len);
    return forsale_check_finish(check);
}

int main(int argc, char **argv)
{
    (void)argc;
    char error[256];
    struct forsale *forsale =
        forsale_open(NULL, (const char *const *)argv + 1, error, sizeof error);
    if (!forsale) {
        fprintf(stderr, "%s\n", error);
        return 2;
    }
    const struct forsale_result *result = check_stream(forsale, stdin);
    forsale_close(forsale);
    if (!result) {
        fputs("out of memory\n", stderr);
        return 2;
    }
    fputs(result->headers, stdout);
    forsale_result_free(result);
    return 0;
}
