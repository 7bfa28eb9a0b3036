#include "attachment/helper/office/compound.h"

#include "attachment/helper/file.h"
#include "attachment/helper/office/doc.h"
#include "attachment/helper/office/native.h"
#include "attachment/helper/office/xls.h"
#include "attachment/helper/outlook/msg.h"
#include "attachment/kind.h"
#include "result/limits.h"

/* Word keeps embedded objects in storages below "ObjectPool", and Excel in ones named "MBD...". */
static void read_objects(struct storage storage, bool is_pool)
{
    const char *name = NULL;
    for (int i = 0; (name = storage_entry(storage, i)); i++) {
        bool holds_pool = !is_pool && span_is(span_of(name), "ObjectPool");
        if (!is_pool && !holds_pool && !span_starts(span_of(name), "MBD"))
            continue;
        struct storage child = storage_open_child(storage, name);
        if (holds_pool)
            read_objects(child, true);
        else if (child.folder)
            compound_read_storage(child);
        storage_close(child);
    }
}

static void read_word_file(struct storage storage, struct span main_stream)
{
    struct buffer table = {0}, data = {0};
    storage_load(storage, doc_table_name(main_stream), &table);
    storage_load(storage, "Data", &data);
    doc_read(storage.reading,
             (struct doc_streams){main_stream, buffer_span(&table), buffer_span(&data)});
    reading_release(storage.reading, &table);
    reading_release(storage.reading, &data);
}

/* An embedded Office Open XML document or PDF is a single stream. */
static bool load_embedded_file(struct storage storage, struct buffer *content)
{
    return (storage_load(storage, "Package", content) ||
            storage_load(storage, "CONTENTS", content)) &&
           attachment_kind_of(buffer_span(content)) != ATTACHMENT_NONE;
}

void compound_read_storage(struct storage storage)
{
    struct reading *reading = storage.reading;
    struct buffer stream = {0};
    if (storage_has(storage, "EncryptedPackage"))
        reading_unread(reading, UNREAD_ENCRYPTED);
    else if (storage_load(storage, "WordDocument", &stream))
        read_word_file(storage, buffer_span(&stream));
    else if (storage_load(storage, "Workbook", &stream))
        xls_read(reading, buffer_span(&stream));
    else if (storage_load(storage, "\1Ole10Native", &stream))
        native_read_package(reading, span_skip(buffer_span(&stream), sizeof(uint32_t)));
    else if (load_embedded_file(storage, &stream))
        file_read(reading, span_of(""), buffer_span(&stream));
    else
        reading_unread(reading, UNREAD_DOCUMENT);
    reading_release(reading, &stream);
    read_objects(storage, false);
}

/* If a file ends inside a sector of its directory, libgsf drops those entries without a warning. */
static bool has_lost_entries(struct storage root, struct span content)
{
    enum { SECTOR_SIZE = 512 };
    return content.len % SECTOR_SIZE && !storage_has(root, "WordDocument") &&
           !storage_has(root, "Workbook") && !storage_has(root, "EncryptedPackage") &&
           !msg_is_message(root);
}

void compound_read(struct reading *reading, struct span content)
{
    struct storage root = storage_open(reading, content);
    if (has_lost_entries(root, content))
        reading_incomplete(reading);
    if (msg_is_message(root))
        msg_read(root);
    else if (root.folder)
        compound_read_storage(root);
    storage_close(root);
}
