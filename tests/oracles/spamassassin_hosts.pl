# Prints the link hosts that SpamAssassin finds in each file that $MESSAGES lists.
use strict;
use warnings;

use Mail::SpamAssassin;

my $scanner = Mail::SpamAssassin->new({
    rules_filename      => $ENV{SUFFIXES},
    site_rules_filename => $ENV{HOME},
    userprefs_filename  => '/dev/null',
    pre_config_text     => "loadplugin Mail::SpamAssassin::Plugin::Check\ndns_available no\nuse_bayes 0\n",
    dont_copy_prefs     => 1,
    local_tests_only    => 1,
});
$scanner->init(0);

open my $list, '<', $ENV{MESSAGES} or die "$ENV{MESSAGES}: $!";
while (my $path = <$list>) {
    chomp $path;
    open my $file, '<:raw', $path or die "$path: $!";
    my $message = $scanner->parse($file);
    my $status = Mail::SpamAssassin::PerMsgStatus->new($scanner, $message);
    my @hosts = map { keys %{ $_->{hosts} // {} } } values %{ $status->get_uri_detail_list() };
    print "$path\t@hosts\n";
    $status->finish();
    $message->finish();
}
