/*
 * Decodes a PNG or JPEG file to shades of grey, with libpng and libjpeg. Damage and too many pixels
 * are reported through the reading (reading.h).
 */
#ifndef ATTACHMENT_HELPER_IMAGE_H
#define ATTACHMENT_HELPER_IMAGE_H

#include "attachment/helper/reading.h"

struct image {
    uint8_t *pixels; /* one byte each, row by row; the caller frees them */
    size_t width;
    size_t height;
};

/* `pixels` is NULL if nothing could be decoded. A large JPEG is scaled down. */
struct image image_decode(struct reading *reading, struct span content);

#endif
