# Puts the contacts of suspect listings through the site's own URI blocklists, for the rule
# FORSALE_CONTACT_BLOCKLISTED. SpamAssassin's URIDNSBL plugin does the work. It is shown a stand-in
# for the message whose only links are those contacts, and its hits go to our rule, not the lists'.

package Mail::SpamAssassin::Plugin::ForSale;

use strict;
use warnings;
use parent 'Mail::SpamAssassin::Plugin::URIDNSBL';

my $RULE = 'FORSALE_CONTACT_BLOCKLISTED';
# The filter writes no more headers than this.
my $MAX_CONTACTS = 64;
# A code that the site scores lower is an error, a whitelist, or only for information.
my $LEAST_SCORE = 0.1;

# URIDNSBL's own constructor would register its settings a second time.
sub new {
  my ($class, $main) = @_;
  my $self = Mail::SpamAssassin::Plugin::new($class, $main);
  $self->register_eval_rule('check_forsale_contacts', $Mail::SpamAssassin::Conf::TYPE_HEAD_EVALS);
  return $self;
}

# The result comes later, from got_dnsbl_hit or check_cleanup.
sub check_forsale_contacts { return }

sub check_cleanup {
  my ($self, $options) = @_;
  $options->{permsgstatus}->rule_ready($RULE);
}

sub suspect_contacts {
  my ($message) = @_;
  my %suspect = map { /^\s*([^;\s]+)/ ? ($1 => 1) : () } grep {
    /\sroles="[^"]*\b(?:envelope|from|sender|reply-to)\b/ || /\sflags="[^"]*\b(?:pitch|lookalike)\b/
  } $message->get_header('X-For-Sale', 1);
  return map { /^\s*([^;\s]+);\s+domain=([^;\s]+)/ && $suspect{$2} ? $1 : () }
    $message->get_header('X-For-Sale-Contact', 1);
}

# The lists' rules go under other names, so that the site's meta rules do not wait for our queries.
sub with_scored_lists {
  my ($conf) = @_;
  my @rules = grep {
    ($conf->{scores}{$_} // 0) >= $LEAST_SCORE && !/^__|BLOCKED/
      && ($conf->{tflags}{$_} // '') !~ /\bnice\b/
  } keys %{ $conf->{uridnsbls} // {} };
  my %copy = (%$conf, uridnsbl_max_domains => $MAX_CONTACTS);
  for my $table (qw(uridnsbls scores tflags)) {
    $copy{$table} = { map { ("contact in $_" => $conf->{$table}{$_}) } @rules };
  }
  return \%copy;
}

sub check_dnsbl {
  my ($self, $options) = @_;
  my $status = $options->{permsgstatus};
  my $conf = $status->{conf};
  return if !$conf->{scores}{$RULE};

  my %links;
  for my $host (suspect_contacts($status->{msg})) {
    my $domain = $self->{main}{registryboundaries}->uri_to_domain($host);
    $links{"http://$host/"} = { hosts => { $host => $domain } } if $domain;
  }
  return if !%links;

  my $stand_in = bless {
    status => $status,
    links => \%links,
    async => $status->{async},
    master_deadline => $status->{master_deadline},
    conf => with_scored_lists($conf),
  }, __PACKAGE__ . '::StandIn';
  $self->SUPER::check_dnsbl({ permsgstatus => $stand_in });
}

sub got_dnsbl_hit {
  my ($self, $stand_in, $lookup, $answer, $list) = @_;
  # Lists refuse a client with such answers, which would match nearly every bit mask.
  return if $answer =~ /^127\.(?:255\.255\.\d+|\d+\.\d+\.255)$/;
  # The list is named by its rule, because its zone may hold the site's key.
  $stand_in->{status}->test_log(($lookup->{orig_domain} // $lookup->{domain}) . ": $list", $RULE);
  $stand_in->{status}->got_hit($RULE, '', ruletype => 'eval');
}

package Mail::SpamAssassin::Plugin::ForSale::StandIn;

sub get_uri_detail_list { return $_[0]{links} }
sub is_dns_available { return $_[0]{status}->is_dns_available }
sub rule_ready { }
sub set_tag { }

1;
