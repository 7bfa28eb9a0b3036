#include "extract/text/scanners.h"

void text_scanners_init(struct text_scanners *scanners, struct findings *findings)
{
    scanners->phones.findings = scanners->spelled.findings = scanners->folded.findings = findings;
}

static void scan(struct text_scanners *scanners, struct span text)
{
    phone_scanner_write(&scanners->phones, text);
    spelled_scanner_write(&scanners->spelled, text);
    folded_url_write(&scanners->folded, text);
}

static void scan_batch(struct text_scanners *scanners)
{
    scan(scanners, span_make(scanners->batch, scanners->batch_len));
    scanners->batch_len = 0;
}

void text_scanners_write(struct text_scanners *scanners, struct span text)
{
    if (text.len > sizeof scanners->batch - scanners->batch_len)
        scan_batch(scanners);
    if (text.len > sizeof scanners->batch) {
        scan(scanners, text);
        return;
    }
    memcpy(scanners->batch + scanners->batch_len, text.ptr, text.len);
    scanners->batch_len += text.len;
}

void text_scanners_finish(struct text_scanners *scanners)
{
    scan_batch(scanners);
    phone_scanner_break(&scanners->phones);
    spelled_scanner_finish(&scanners->spelled);
}

void text_scanners_free(struct text_scanners *scanners)
{
    spelled_scanner_free(&scanners->spelled);
    folded_url_free(&scanners->folded);
}
