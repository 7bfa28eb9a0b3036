/*
 * Rebuilds a message that was forwarded inline, from the From and Subject lines that mail programs
 * write above its text. A failed allocation shows in the output buffer.
 */
#ifndef CLI_MAILBOX_FORWARD_H
#define CLI_MAILBOX_FORWARD_H

#include "base/buffer.h"

enum forward {
    FORWARD_NONE,
    FORWARD_POSSIBLE, /* it has such lines, but nothing says that it is a forward */
    FORWARD_CERTAIN,
};

/*
 * `text` is a part of `report`, in UTF-8. If the report has other parts, or links above the
 * forward, the message gets its whole body, so that no link is lost.
 */
enum forward forward_rebuild(struct buffer *message, struct span report, struct span text,
                             bool is_html, bool is_only_part);

#endif
