#include "attachment/helper/office/storage.h"

#include <gsf/gsf.h>

/* libgsf passes over damaged entries, and says so only in its log. */
static bool was_warned;

static void note_warning(const char *domain, GLogLevelFlags level, const char *text, void *context)
{
    (void)domain, (void)text, (void)context;
    was_warned |= (level & (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING)) != 0;
}

void storage_prepare(void)
{
    g_log_set_default_handler(note_warning, NULL);
    g_type_class_ref(GSF_INPUT_MEMORY_TYPE);
    g_type_class_ref(GSF_INFILE_MSOLE_TYPE);
}

struct storage storage_open(struct reading *reading, struct span content)
{
    was_warned = false;
    GsfInput *input =
        gsf_input_memory_new((const guint8 *)content.ptr, (gsf_off_t)content.len, FALSE);
    struct storage root = {.reading = reading, .folder = gsf_infile_msole_new(input, NULL)};
    g_object_unref(input);
    if (!root.folder || was_warned)
        reading_incomplete(reading);
    return root;
}

void storage_close(struct storage storage)
{
    if (storage.folder)
        g_object_unref(storage.folder);
}

const char *storage_entry(struct storage storage, int index)
{
    if (!storage.folder || index >= gsf_infile_num_children(storage.folder))
        return NULL;
    const char *name = gsf_infile_name_by_index(storage.folder, index);
    return name ? name : "";
}

/* Names in a compound file have no letter case. Returns -1 if there is no such entry. */
static int index_of(struct storage storage, const char *name)
{
    const char *entry = NULL;
    for (int index = 0; (entry = storage_entry(storage, index)); index++)
        if (span_is_nocase(span_of(entry), name))
            return index;
    return -1;
}

bool storage_has(struct storage storage, const char *name)
{
    return index_of(storage, name) >= 0;
}

static GsfInput *open_entry(struct storage storage, const char *name)
{
    if (!storage.folder)
        return NULL;
    /* libgsf walks a list for each index, so its own search for the exact name is much faster. */
    GsfInput *entry = gsf_infile_child_by_name(storage.folder, name);
    int index = entry ? -1 : index_of(storage, name);
    if (index >= 0 && !(entry = gsf_infile_child_by_index(storage.folder, index)))
        reading_incomplete(storage.reading);
    if (entry && !reading_count_member(storage.reading)) {
        g_object_unref(entry);
        return NULL;
    }
    return entry;
}

static bool is_storage(GsfInput *entry)
{
    return gsf_infile_num_children(GSF_INFILE(entry)) >= 0;
}

struct storage storage_open_child(struct storage parent, const char *name)
{
    enum { MAX_STORAGE_DEPTH = 2 * MAX_ATTACHMENT_DEPTH };
    struct storage child = {.reading = parent.reading, .depth = parent.depth + 1};
    GsfInput *entry = open_entry(parent, name);
    if (!entry)
        return child;
    if (is_storage(entry) && child.depth <= MAX_STORAGE_DEPTH) {
        child.folder = GSF_INFILE(entry);
        return child;
    }
    if (is_storage(entry))
        reading_incomplete(parent.reading);
    g_object_unref(entry);
    return child;
}

bool storage_load(struct storage storage, const char *name, struct buffer *content)
{
    buffer_clear(content);
    GsfInput *entry = open_entry(storage, name);
    if (!entry)
        return false;
    bool is_stream = !is_storage(entry);
    /* Streams can share their sectors, so a small file could otherwise yield any amount. */
    size_t size = is_stream ? (size_t)gsf_input_size(entry) : 0;
    if (size && reading_count_bytes(storage.reading, size) && buffer_reserve(content, size)) {
        if (gsf_input_read(entry, size, (guint8 *)content->data))
            content->len = size;
        else
            reading_incomplete(storage.reading);
    }
    g_object_unref(entry);
    return is_stream;
}

static void copy_entries(struct storage storage, GsfOutfile *copy)
{
    struct buffer content = {0};
    const char *name = NULL;
    for (int i = 0; (name = storage_entry(storage, i)); i++) {
        struct storage child = storage_open_child(storage, name);
        GsfOutput *entry = gsf_outfile_new_child(copy, name, child.folder != NULL);
        if (child.folder)
            copy_entries(child, GSF_OUTFILE(entry));
        else if (storage_load(storage, name, &content) && content.len)
            gsf_output_write(entry, content.len, (const guint8 *)content.data);
        gsf_output_close(entry);
        g_object_unref(entry);
        storage_close(child);
    }
    reading_release(storage.reading, &content);
}

void storage_save(struct storage storage, struct buffer *file)
{
    GsfOutput *memory = gsf_output_memory_new();
    GsfOutfile *copy = gsf_outfile_msole_new(memory);
    copy_entries(storage, copy);
    gsf_output_close(GSF_OUTPUT(copy));
    buffer_add(file, span_make(gsf_output_memory_get_bytes(GSF_OUTPUT_MEMORY(memory)),
                               (size_t)gsf_output_size(memory)));
    g_object_unref(copy);
    g_object_unref(memory);
}
