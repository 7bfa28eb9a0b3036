#include "attachment/helper/image.h"

#include <png.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

/* These two need stdio.h before them, and in this order. */
#include <jpeglib.h>

#include <jerror.h>

#include "attachment/kind.h"

enum {
    MAX_PNG_PIXELS = 40 * 1000 * 1000,
    MAX_JPEG_PIXELS = 210 * 1000 * 1000,
    /* A page that was scanned at 300 dpi keeps its size. */
    SCALED_JPEG_PIXELS = 9 * 1000 * 1000,
    CMYK_INKS = 4,
};

/* These two return false unless the whole image was decoded. */
static bool decode_png(struct span content, struct image *image)
{
    png_image png = {.version = PNG_IMAGE_VERSION};
    if (!png_image_begin_read_from_memory(&png, content.ptr, content.len))
        return false;
    png.format = PNG_FORMAT_GRAY;
    if ((uint64_t)png.width * png.height <= MAX_PNG_PIXELS)
        *image = (struct image){calloc(png.height, png.width), png.width, png.height};
    /* Mail is shown on white, so that is what shows through transparent pixels. */
    const png_color white = {255, 255, 255};
    bool is_whole = image->pixels && png_image_finish_read(&png, &white, image->pixels, 0, NULL);
    png_image_free(&png);
    return is_whole;
}

struct jpeg_decoder {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    jmp_buf on_error;
    bool is_damaged;
};

static void leave_jpeg(j_common_ptr jpeg)
{
    struct jpeg_decoder *decoder = jpeg->client_data;
    longjmp(decoder->on_error, 1);
}

/* Cameras write harmless oddities that libjpeg warns of too. Only these warnings lose pixels. */
static void note_jpeg_warning(j_common_ptr jpeg, int level)
{
    (void)level;
    struct jpeg_decoder *decoder = jpeg->client_data;
    int code = jpeg->err->msg_code;
    decoder->is_damaged |=
        code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE;
}

/* Adobe's programs, which write such files, store 255 for no ink. */
static void read_cmyk_row(struct jpeg_decompress_struct *jpeg, JSAMPARRAY inks, uint8_t *row)
{
    jpeg_read_scanlines(jpeg, inks, 1);
    const JSAMPLE *ink = inks[0];
    for (size_t x = 0; x < jpeg->output_width; x++, ink += CMYK_INKS)
        row[x] = (uint8_t)((ink[0] + ink[1] + ink[2]) * ink[3] / (3 * UINT8_MAX));
}

static bool read_jpeg_rows(struct jpeg_decompress_struct *jpeg, struct image *image)
{
    jpeg_read_header(jpeg, TRUE);
    uint64_t pixels = (uint64_t)jpeg->image_width * jpeg->image_height;
    if (pixels > MAX_JPEG_PIXELS)
        return false;
    /* libjpeg turns all colours into grey but those of a picture that was made for print. */
    bool is_cmyk = jpeg->out_color_space == JCS_CMYK;
    if (!is_cmyk)
        jpeg->out_color_space = JCS_GRAYSCALE;
    jpeg->scale_num = jpeg->scale_denom = DCTSIZE;
    while (pixels * jpeg->scale_num * jpeg->scale_num / DCTSIZE2 > SCALED_JPEG_PIXELS)
        jpeg->scale_num--;
    jpeg_start_decompress(jpeg);
    *image = (struct image){calloc(jpeg->output_height, jpeg->output_width), jpeg->output_width,
                            jpeg->output_height};
    JSAMPARRAY inks =
        jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, jpeg->output_width * CMYK_INKS, 1);
    while (image->pixels && jpeg->output_scanline < image->height) {
        JSAMPROW row = image->pixels + jpeg->output_scanline * image->width;
        if (is_cmyk)
            read_cmyk_row(jpeg, inks, row);
        else
            jpeg_read_scanlines(jpeg, &row, 1);
    }
    return image->pixels;
}

/* libjpeg reports an error by jumping out, so the decoder must outlive this function. */
static bool run_jpeg_decoder(struct jpeg_decoder *decoder, struct span content, struct image *image)
{
    if (setjmp(decoder->on_error))
        return false;
    jpeg_create_decompress(&decoder->jpeg);
    jpeg_mem_src(&decoder->jpeg, (const unsigned char *)content.ptr, content.len);
    return read_jpeg_rows(&decoder->jpeg, image) && !decoder->is_damaged;
}

static bool decode_jpeg(struct span content, struct image *image)
{
    struct jpeg_decoder decoder = {.jpeg.client_data = &decoder};
    decoder.jpeg.err = jpeg_std_error(&decoder.errors);
    decoder.errors.error_exit = leave_jpeg;
    decoder.errors.emit_message = note_jpeg_warning;
    bool is_whole = run_jpeg_decoder(&decoder, content, image);
    jpeg_destroy_decompress(&decoder.jpeg);
    return is_whole;
}

struct image image_decode(struct reading *reading, struct span content)
{
    struct image image = {0};
    bool is_png = attachment_kind_of(content) == ATTACHMENT_PNG;
    if (!(is_png ? decode_png(content, &image) : decode_jpeg(content, &image)))
        reading_incomplete(reading);
    return image;
}
