/*
 * Recognises documents, archives, images and encrypted data by their first bytes, since a part's
 * name and media type are the sender's to choose. It allocates nothing and cannot fail: what it
 * does not recognise is ATTACHMENT_NONE. The daemon and the helper both use it.
 *
 * To read a new format, give it a kind here and a signature in kind.c, and call its reader from
 * lib/attachment/helper/file.c.
 */
#ifndef ATTACHMENT_KIND_H
#define ATTACHMENT_KIND_H

#include "base/span.h"

/* The bits of `read_attachments`. */
enum attachment_readers {
    READ_DOCUMENTS = 1 << 0,
    READ_ARCHIVES = 1 << 1,
    READ_PDF_TEXT = 1 << 2,
    READ_QR = 1 << 3,
    READ_ALL_ATTACHMENTS = READ_DOCUMENTS | READ_ARCHIVES | READ_PDF_TEXT | READ_QR,
};

enum attachment_kind {
    ATTACHMENT_NONE, /* also a detached signature, and an image too small for a QR code */

    ATTACHMENT_OFFICE_ZIP, /* a zip file that starts like Office Open XML or OpenDocument */
    ATTACHMENT_OFFICE_XML, /* one XML file: flat OpenDocument, or Office 2003 XML */
    ATTACHMENT_COMPOUND,   /* an OLE compound file, such as .doc, .xls and .msg */
    ATTACHMENT_RTF,
    ATTACHMENT_TNEF,
    ATTACHMENT_PLIST,  /* a binary property list, such as a .webloc file */
    ATTACHMENT_SIGNED, /* CMS signed data that contains what it signs */
    ATTACHMENT_ZIP,
    ATTACHMENT_7Z,
    ATTACHMENT_GZIP,
    ATTACHMENT_TAR,
    ATTACHMENT_PDF,
    ATTACHMENT_PNG,
    ATTACHMENT_JPEG,

    /* There is no reader for the rest. */
    ATTACHMENT_OTHER_DOCUMENT,
    ATTACHMENT_OTHER_ARCHIVE,
    ATTACHMENT_OTHER_IMAGE,
    ATTACHMENT_ENCRYPTED,
    ATTACHMENT_BLANK, /* starts with zeros, as a disc image does */
};

enum { ATTACHMENT_HEAD_SIZE = 1024 };

/* `head` is a file's first ATTACHMENT_HEAD_SIZE bytes, or all of a shorter file. */
enum attachment_kind attachment_kind_of(struct span head);

/* Returns `head` from where a viewer would find the header of a PDF, or the empty span. */
struct span attachment_from_pdf_header(struct span head);

/* The bits of `read_attachments`, any of which has this kind read. 0 if it has no reader. */
unsigned attachment_readers_of(enum attachment_kind kind);

/* The enum unread bit that names this kind when it is not read, or 0. */
unsigned attachment_unread_of(enum attachment_kind kind);

#endif
