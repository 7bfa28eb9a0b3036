/* How faithfully a stored message could be read, and how much of one is held in memory. */
#ifndef CLI_MAILBOX_MESSAGE_H
#define CLI_MAILBOX_MESSAGE_H

/* From best to worst. */
enum fidelity {
    MESSAGE_EXACT,
    MESSAGE_REBUILT,    /* it is all there, but not in the bytes that were sent */
    MESSAGE_INCOMPLETE, /* a part of it is missing */
};

/* Most messages are streamed. One that must be taken apart is held, and cut off at this size. */
enum { HELD_MESSAGE_MAX_BYTES = 256 << 20 };

#endif
