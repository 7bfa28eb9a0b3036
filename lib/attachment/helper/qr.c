#include "attachment/helper/qr.h"

#include <dlfcn.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <zbar.h>

#include "attachment/helper/image.h"

#define ZBAR_FUNCTIONS(X)                                                                          \
    X(image_scanner_create)                                                                        \
    X(image_scanner_set_config)                                                                    \
    X(image_scanner_destroy)                                                                       \
    X(image_create)                                                                                \
    X(image_set_format)                                                                            \
    X(image_set_size)                                                                              \
    X(image_set_data)                                                                              \
    X(image_destroy)                                                                               \
    X(scan_image)                                                                                  \
    X(image_first_symbol)                                                                          \
    X(symbol_next)                                                                                 \
    X(symbol_get_data)                                                                             \
    X(symbol_get_data_length)

#define DECLARE(name) __typeof__(zbar_##name) *(name);
static struct {
    ZBAR_FUNCTIONS(DECLARE)
} zbar;

/*
 * zbar converts a code that declares its charset, and drops it if iconv cannot load that. A job can
 * open no file, so a converter that is never closed keeps each of these charsets loaded.
 */
static void load_charsets(void)
{
    enum { ISO_8859_PARTS = 16 };
    static iconv_t volatile converters[ISO_8859_PARTS + 2];
    for (int i = 0; i < (int)COUNT_OF(converters); i++) {
        char name[32];
        snprintf(name, sizeof name, "ISO8859-%d", i);
        converters[i] = iconv_open("UTF-8", i == 0 ? "CP437" : i > ISO_8859_PARTS ? "SJIS" : name);
    }
}

bool qr_prepare(struct error *error)
{
#define ENTRY(name) {"zbar_" #name, &zbar.name},
    static const struct {
        const char *name;
        void *pointer;
    } functions[] = {ZBAR_FUNCTIONS(ENTRY)};
    load_charsets();
    void *library = dlopen("libzbar.so.0", RTLD_NOW);
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        void *function = library ? dlsym(library, functions[i].name) : NULL;
        if (!function)
            return error_set(error, "%s; install the package libzbar0", dlerror());
        memcpy(functions[i].pointer, &function, sizeof function);
    }
    return true;
}

/* Images up to this size are cheap enough to be tried in more than one way. */
enum { SMALL_IMAGE_PIXELS = 1000 * 1000 };

static void report_codes(struct reading *reading, const zbar_image_t *frame)
{
    for (const zbar_symbol_t *code = zbar.image_first_symbol(frame); code;
         code = zbar.symbol_next(code)) {
        struct span text = span_make(zbar.symbol_get_data(code), zbar.symbol_get_data_length(code));
        reading_url(reading, RECORD_LINK, span_first(text, span_find_any(text, " \r\n")));
        reading_line(reading, text);
    }
}

/* Returns true if the image has a code. */
static bool scan(struct reading *reading, struct image image)
{
    zbar_image_scanner_t *scanner = zbar.image_scanner_create();
    zbar_image_t *frame = zbar.image_create();
    int count = -1;
    if (scanner && frame && image.pixels) {
        zbar.image_scanner_set_config(scanner, ZBAR_NONE, ZBAR_CFG_ENABLE, 0);
        zbar.image_scanner_set_config(scanner, ZBAR_QRCODE, ZBAR_CFG_ENABLE, 1);
        /* Otherwise zbar guesses a character set where none is declared, and often wrongly. */
        zbar.image_scanner_set_config(scanner, ZBAR_QRCODE, ZBAR_CFG_BINARY, 1);
        zbar.image_set_format(frame, zbar_fourcc('Y', '8', '0', '0'));
        zbar.image_set_size(frame, (unsigned)image.width, (unsigned)image.height);
        zbar.image_set_data(frame, image.pixels, image.width * image.height, NULL);
        count = zbar.scan_image(scanner, frame);
        report_codes(reading, frame);
    }
    if (count < 0)
        reading_incomplete(reading);
    if (frame)
        zbar.image_destroy(frame);
    if (scanner)
        zbar.image_scanner_destroy(scanner);
    return count > 0;
}

/* zbar needs a light margin and more than one pixel for a module. A mail client supplies both. */
static bool scan_enlarged(struct reading *reading, struct image image)
{
    const size_t factor = 2, margin = 16;
    struct image large = {.width = factor * image.width + 2 * margin,
                          .height = factor * image.height + 2 * margin};
    large.pixels = malloc(large.width * large.height);
    if (large.pixels) {
        memset(large.pixels, UINT8_MAX, large.width * large.height);
        for (size_t y = 0; y < factor * image.height; y++)
            for (size_t x = 0; x < factor * image.width; x++)
                large.pixels[(margin + y) * large.width + margin + x] =
                    image.pixels[y / factor * image.width + x / factor];
    }
    bool has_code = scan(reading, large);
    free(large.pixels);
    return has_code;
}

/* Phones also read a light code on a dark ground. */
static void scan_inverted(struct reading *reading, struct image image)
{
    for (size_t i = 0; i < image.width * image.height; i++)
        image.pixels[i] = UINT8_MAX - image.pixels[i];
    scan(reading, image);
}

void qr_read(struct reading *reading, struct span content)
{
    struct image image = image_decode(reading, content);
    bool is_small = image.width * image.height <= SMALL_IMAGE_PIXELS;
    if (image.pixels && !scan(reading, image) && is_small && !scan_enlarged(reading, image))
        scan_inverted(reading, image);
    free(image.pixels);
}
