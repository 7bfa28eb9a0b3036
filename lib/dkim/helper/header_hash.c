#include "dkim/helper/header_hash.h"

#include <stdlib.h>

#include "dkim/fields.h"
#include "dkim/tags.h"

/* The simple form changes nothing, but stored mail has lost the CR of its folds. */
static void add_simple(struct buffer *out, struct packed_field field)
{
    buffer_add(out, field.name);
    buffer_add_byte(out, ':');
    for (size_t i = 0; i < field.value.len; i++) {
        if (field.value.ptr[i] == '\n' && span_at(field.value, i - 1) != '\r')
            buffer_add_byte(out, '\r');
        buffer_add_byte(out, field.value.ptr[i]);
    }
}

/* The relaxed form has a lower-case name, and one space between the words of the value. */
static void add_relaxed(struct buffer *out, struct packed_field field)
{
    for (size_t i = 0; i < field.name.len; i++)
        buffer_add_byte(out, ascii_lower(field.name.ptr[i]));
    buffer_add_byte(out, ':');
    size_t value_start = out->len;
    bool after_space = false;
    for (size_t i = 0; i < field.value.len; i++) {
        char byte = field.value.ptr[i];
        if (byte == ' ' || byte == '\t') {
            after_space = true;
        } else if (byte != '\n' && (byte != '\r' || span_at(field.value, i + 1) != '\n')) {
            if (after_space && out->len > value_start)
                buffer_add_byte(out, ' ');
            buffer_add_byte(out, byte);
            after_space = false;
        }
    }
}

typedef void field_writer(struct buffer *out, struct packed_field field);

/* Each name in h= takes the last field of that name that is not taken yet, if there is one. */
static void add_signed_fields(struct buffer *out, struct span names, struct packed_field *untaken,
                              size_t count, field_writer *add_field)
{
    while (names.len) {
        struct span name = span_trim(span_cut(&names, ':'));
        size_t after = name.len ? count : 0;
        while (after > 0 && !span_equal_nocase(untaken[after - 1].name, name))
            after--;
        if (after > 0) {
            add_field(out, untaken[after - 1]);
            buffer_add_text(out, "\r\n");
            untaken[after - 1].name = span_of("");
        }
    }
}

/* The signature's own field comes last, without the value of b= and without a line end. */
static void add_signature(struct buffer *out, struct packed_field field, field_writer *add_field)
{
    struct span signature_data = span_first(field.value, 0);
    tags_find_untrimmed(field.value, "b", &signature_data);
    size_t start = (size_t)(signature_data.ptr - field.value.ptr);
    struct buffer blanked = {0};
    buffer_add(&blanked, span_first(field.value, start));
    buffer_add(&blanked, span_skip(field.value, start + signature_data.len));
    add_field(out, (struct packed_field){field.name, buffer_span(&blanked)});
    out->failed |= blanked.failed;
    buffer_free(&blanked);
}

bool header_hash_compute(struct span fields, size_t signature_index, bool is_relaxed,
                         unsigned char digest[SHA256_DIGEST_LENGTH])
{
    struct packed_field signature = fields_at(fields, signature_index), field;
    struct buffer others = {0}; /* an array of the fields but the signature */
    for (size_t index = 0; fields_take(&fields, &field); index++)
        if (index != signature_index)
            buffer_add(&others, span_make(&field, sizeof field));

    field_writer *add_field = is_relaxed ? add_relaxed : add_simple;
    struct buffer text = {0};
    add_signed_fields(&text, tags_value(signature.value, "h", ""), (void *)others.data,
                      others.len / sizeof field, add_field);
    add_signature(&text, signature, add_field);
    bool ok = !others.failed && !text.failed && SHA256((void *)text.data, text.len, digest);
    buffer_free(&others);
    buffer_free(&text);
    return ok;
}
