#include "attachment/kind.h"
#include "tests/unit/support/unit.h"

#define assert_kind(head, kind) assert_int_equal(attachment_kind_of(BYTES(head)), kind)

TEST(ordinary_text_is_no_attachment)
{
    assert_kind("", ATTACHMENT_NONE);
    assert_kind("BMW drivers are invited to our open day", ATTACHMENT_NONE);
    assert_kind("0 errors were found in last night's run", ATTACHMENT_NONE);
    assert_kind("\xc3\x84nderungen vorbehalten", ATTACHMENT_NONE);
    assert_kind("<?xml version='1.0'?><feed/>", ATTACHMENT_NONE);
    assert_kind("-----BEGIN PGP SIGNED MESSAGE-----", ATTACHMENT_NONE);
}

#define PNG(width, height) "\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0" width "\0\0\0" height
#define JPEG(width, height) "\xff\xd8\xff\xe0\0\2\xff\xc0\0\x0b\x08\0" height "\0" width

TEST(an_image_counts_once_a_qr_code_fits_into_it)
{
    assert_kind(PNG("\x15", "\x15"), ATTACHMENT_PNG);
    assert_kind(PNG("\xff", "\x14"), ATTACHMENT_NONE);
    assert_kind(JPEG("\x15", "\x15"), ATTACHMENT_JPEG);
    assert_kind(JPEG("\x14", "\xff"), ATTACHMENT_NONE);
    assert_kind("GIF89a\x15\0\x15\0", ATTACHMENT_OTHER_IMAGE);
    assert_kind("GIF89a\1\0\1\0", ATTACHMENT_NONE);
}

TEST(a_photo_whose_size_lies_beyond_the_head_counts)
{
    assert_kind("\xff\xd8\xff\xe1\x40\0Exif\0\0II*\0", ATTACHMENT_JPEG);
}

#define SIGNED_DATA(rest)                                                                          \
    "\x30\x80\6\x09\x2a\x86\x48\x86\xf7\x0d\1\7\2\xa0\x80\x30\x80\2\1\1\x31\0"                     \
    "\x30\x80\6\x09\x2a\x86\x48\x86\xf7\x0d\1\7\1" rest

TEST(signed_data_counts_only_with_content)
{
    assert_kind(SIGNED_DATA("\xa0\x80"), ATTACHMENT_SIGNED);
    assert_kind(SIGNED_DATA("\0\0\xa0\x80"), ATTACHMENT_NONE);
}

TEST(openpgp_is_encrypted_with_or_without_armour)
{
    assert_kind("-----BEGIN PGP MESSAGE-----\r\n", ATTACHMENT_ENCRYPTED);
    assert_kind("\x85\1\x0c\3KEYIDKEY\1\7\xff", ATTACHMENT_ENCRYPTED);
    assert_kind("\x8c\x0d\4\x09\3\2SALTSALT\xff", ATTACHMENT_ENCRYPTED);
}

TEST(every_kind_that_can_go_unread_has_a_name)
{
    for (enum attachment_kind kind = ATTACHMENT_NONE + 1; kind < ATTACHMENT_BLANK; kind++)
        assert_int_not_equal(attachment_unread_of(kind), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ordinary_text_is_no_attachment),
        cmocka_unit_test(an_image_counts_once_a_qr_code_fits_into_it),
        cmocka_unit_test(a_photo_whose_size_lies_beyond_the_head_counts),
        cmocka_unit_test(signed_data_counts_only_with_content),
        cmocka_unit_test(openpgp_is_encrypted_with_or_without_armour),
        cmocka_unit_test(every_kind_that_can_go_unread_has_a_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
