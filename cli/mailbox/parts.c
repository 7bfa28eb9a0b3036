#include "cli/mailbox/parts.h"

/* Each level reads its part of the message once more. */
enum { MAX_NESTING = 20 };

struct walk {
    part_visitor *visit;
    void *context;
    unsigned limits;
    struct quota quota;
    struct buffer number; /* of the part being visited */
    unsigned depth;
};

/* Where an entity stands, which decides its number and its type if it states none. */
enum place { AS_MESSAGE, IN_MULTIPART, IN_DIGEST };

struct entity {
    struct walk *walk;
    struct description description;
};

static void on_field(void *context, struct span name, struct span value)
{
    struct entity *entity = context;
    description_add(&entity->description, field_of_name(name), value, &entity->walk->quota);
}

/* Returns the length of the header. */
static size_t read_header(struct entity *entity, struct span text)
{
    struct field_reader reader = {
        .visit = on_field, .context = entity, .limits = &entity->walk->limits};
    struct span rest = text;
    while (field_reader_feed(&reader, &rest) == FIELDS_STRAY)
        field_reader_skip_line(&reader);
    field_reader_flush(&reader);
    field_reader_reset(&reader);
    return text.len - rest.len;
}

static void add_number(struct walk *walk, unsigned number)
{
    buffer_printf(&walk->number, "%s%u", walk->number.len ? "." : "", number);
}

static void walk_entity(struct walk *walk, struct span text, enum place place);

/* Takes the text before the next delimiter, and that delimiter, off `rest`. */
static struct span take_section(struct span *rest, struct span boundary)
{
    struct span section = span_first(*rest, 0);
    while (rest->len) {
        size_t before = rest->len;
        struct span line = span_cut(rest, '\n');
        if (span_take(&line, "--") && span_equal(span_first(line, boundary.len), boundary)) {
            struct span ending = span_trim(span_skip(line, boundary.len));
            if (span_is(ending, "--"))
                *rest = span_of("");
            if (ending.len == 0 || span_is(ending, "--"))
                break;
        }
        section.len += before - rest->len;
    }
    return section;
}

static void walk_multipart(struct walk *walk, struct span body,
                           const struct description *description)
{
    struct span boundary = buffer_span(&description->boundary);
    size_t outer_len = walk->number.len;
    take_section(&body, boundary); /* the preamble */
    for (unsigned number = 1; body.len; number++) {
        add_number(walk, number);
        walk_entity(walk, take_section(&body, boundary),
                    description->is_digest ? IN_DIGEST : IN_MULTIPART);
        walk->number.len = outer_len;
    }
}

static void visit_part(struct walk *walk, struct stored_part part, enum place place)
{
    size_t outer_len = walk->number.len;
    if (place == AS_MESSAGE)
        add_number(walk, 1);
    part.number = buffer_text(&walk->number);
    if (!walk->number.failed && walk->visit(walk->context, &part) &&
        part.kinds == CONTENT_MESSAGE && part.encoding == TRANSFER_IDENTITY)
        walk_entity(walk, part.body, AS_MESSAGE);
    walk->number.len = outer_len;
}

static void walk_entity(struct walk *walk, struct span text, enum place place)
{
    if (text.len == 0)
        return;
    if (walk->depth == MAX_NESTING || ++walk->quota.parts > MAX_PARTS) {
        walk->limits |= LIMIT_PARTS;
        return;
    }
    struct entity entity = {.walk = walk};
    const struct description *description = &entity.description;
    size_t header_len = read_header(&entity, text);
    struct stored_part part = {
        .header = span_first(text, header_len),
        .body = {text.ptr + header_len, text.len - header_len},
        .kinds =
            description_kinds(description, place == IN_DIGEST ? CONTENT_MESSAGE : CONTENT_TEXT),
        .encoding = description->encoding,
    };
    walk->depth++;
    if (description->is_multipart && description->boundary.len && span_trim(part.body).len)
        walk_multipart(walk, part.body, description);
    else
        visit_part(walk, part, place);
    walk->depth--;
    description_free(&entity.description);
}

bool parts_walk(struct span message, part_visitor *visit, void *context)
{
    struct walk walk = {.visit = visit, .context = context, .quota = {.limits = &walk.limits}};
    walk_entity(&walk, message, AS_MESSAGE);
    note_and_free(&walk.limits, &walk.number);
    return !walk.limits;
}
