#include "attachment/helper/pdf.h"

#include <qpdf/qpdf-c.h>

#include "result/limits.h"

static bool write_plain_copy(qpdf_data pdf)
{
    /* The warnings so far are about what was repaired. Later ones are about lost objects. */
    while (qpdf_more_warnings(pdf))
        qpdf_next_warning(pdf);
    if (qpdf_init_write_memory(pdf) & QPDF_ERRORS)
        return false;
    qpdf_set_preserve_encryption(pdf, QPDF_FALSE);
    qpdf_set_object_stream_mode(pdf, qpdf_o_disable);
    qpdf_set_stream_data_mode(pdf, qpdf_s_preserve);
    QPDF_ERROR_CODE status = qpdf_write(pdf);
    if (status & QPDF_ERRORS)
        return false;
    reading_item(RECORD_PDF, span_of(""),
                 span_make(qpdf_get_buffer(pdf), qpdf_get_buffer_length(pdf)));
    return status == QPDF_SUCCESS;
}

void pdf_decrypt(struct reading *reading, struct span content)
{
    qpdf_data pdf = qpdf_init();
    qpdf_silence_errors(pdf);
    qpdf_set_suppress_warnings(pdf, QPDF_TRUE);
    if (qpdf_read_memory(pdf, "", content.ptr, content.len, "") & QPDF_ERRORS)
        reading_unread(reading, UNREAD_ENCRYPTED);
    else if (!write_plain_copy(pdf))
        reading_incomplete(reading);
    qpdf_cleanup(&pdf);
}
