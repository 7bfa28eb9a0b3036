#include "attachment/helper/office/native.h"

#include "attachment/bytes.h"
#include "attachment/helper/file.h"
#include "attachment/kind.h"
#include "result/limits.h"

static struct span take_counted(struct cursor *cursor)
{
    return cursor_take(cursor, cursor_number(cursor, 4));
}

void native_read_object(struct reading *reading, struct span object)
{
    struct cursor cursor = {.rest = object};
    cursor_take(&cursor, 8); /* the version and the format */
    struct span class_name = take_counted(&cursor);
    take_counted(&cursor); /* the topic */
    take_counted(&cursor); /* the item */
    struct span data = take_counted(&cursor);
    if (span_starts_nocase(class_name, "Package"))
        native_read_package(reading, data);
    else if (attachment_kind_of(data) != ATTACHMENT_NONE)
        file_read(reading, span_of(""), data);
    else
        reading_unread(reading, UNREAD_DOCUMENT);
}

void native_read_package(struct reading *reading, struct span package)
{
    enum { PACKAGE_SIGNATURE = 2 };
    struct cursor cursor = {.rest = package};
    bool is_package = cursor_number(&cursor, 2) == PACKAGE_SIGNATURE;
    struct span name = span_cut(&cursor.rest, '\0');
    span_cut(&cursor.rest, '\0'); /* the path that the file came from */
    cursor_take(&cursor, 4);      /* whether it is embedded or linked */
    take_counted(&cursor);        /* the path that it is unpacked to */
    struct span content = take_counted(&cursor);
    if (is_package && !cursor.overran)
        file_read(reading, name, content);
    else
        reading_unread(reading, UNREAD_DOCUMENT);
}
