-- Scores the headers of forsale-milter, which must stand before Rspamd in smtpd_milters.
-- Load it with this line in /etc/rspamd/rspamd.local.lua:
--   dofile('/usr/share/forsale-milter/rspamd/forsale.lua')
-- In a container, mount it as local.d/rspamd.lua instead. docs/rules.md has other ways.
--
-- A pitch gets 2 points, and 3 if it is targeted. Mail without a pitch or a lookalike stays
-- under 1. Change a score in local.d/groups.conf:
--   group "forsale" { symbols { FORSALE_LOOKALIKE { weight = 2.5; } } }
-- Keep scores positive: while the filter is down, a sender can supply these headers.

local GROUP = 'forsale'

local function set_of(list)
  local set = {}
  for item in (list or ''):gmatch('[^,]+') do
    set[item] = true
  end
  return set
end

-- A parameter starts after white space. A domain's holder can write none, and so cannot forge one.
local function parse(text)
  local parameters = {}
  for name, value in text:gmatch('%s([%a-]+)=(%S+)') do
    parameters[name] = value:match('^"(.-)"') or value:match('^[^;]*')
  end
  local roles = set_of(parameters.roles)
  return {
    value = text:match('^%s*([^;%s]*)'),
    sender = roles.envelope or roles.from or roles.sender or roles['reply-to'],
    flags = set_of(parameters.flags),
    brand = parameters.brand,
    dkim = parameters.dkim,
    partial = parameters.partial,
  }
end

local function has_flags(first, second)
  return function(header)
    return header.flags[first] and header.flags[second or first]
  end
end

local function sender_has_flag(flag)
  return function(header)
    return header.sender and header.flags[flag]
  end
end

local function has_value(value)
  return function(header)
    return header.value == value
  end
end

local function has_parameter(name)
  return function(header)
    return header[name]
  end
end

-- True if the first symbol has fired, and so has any of the others.
local function both(first, ...)
  local others = { ... }
  return function(fired)
    for _, other in ipairs(others) do
      if fired[first] and fired[other] then
        return true
      end
    end
    return false
  end
end

-- Each rule is a symbol, its score, its description, and a test of one parsed header.
local STATUS_RULES = {
  { 'FORSALE_LISTED', 0.01, 'Names a domain that is for sale', has_value('yes') },
  { 'FORSALE_UNKNOWN', 0.01, 'Could not tell whether a domain is for sale', has_value('unknown') },
  { 'FORSALE_PARTIAL', 0.2, 'Too large or too deep to be checked whole', has_parameter('partial') },
  { 'FORSALE_SENDER', 0.05, "A sender's domain is for sale", has_parameter('sender') },
  { 'FORSALE_PITCH', 2.0, 'Offers a domain that is for sale', has_flags('pitch') },
  { 'FORSALE_LOOKALIKE', 1.5, 'Listed domain imitates a protected one', has_flags('lookalike') },
  { 'FORSALE_TARGETED', 0.05, "Listed domain resembles a recipient's", has_flags('targeted') },
  { 'FORSALE_SELF_PROMO', 0.1, 'Points to where a listed domain is sold', has_flags('self-promo') },
  { 'FORSALE_PORTFOLIO', 0.05, 'Names three or more domains for sale', has_flags('portfolio') },
  { 'FORSALE_MASKED', 0.05, 'Link to a listed domain shows another', has_flags('masked') },
  { 'FORSALE_LOW_PRICE', 0.05, 'Listed domain has a token price', has_flags('low-price') },
  { 'FORSALE_UNSAFE_URI', 0.2, 'Listing has an unsafe contact address', has_flags('unsafe-uri') },
  { 'FORSALE_MALFORMED', 0.01, 'Listing breaks the record grammar', has_flags('malformed') },
  { 'FORSALE_ALIAS', 0.01, 'Listing comes from another domain', has_flags('alias') },
  { 'FORSALE_OWN_DOMAIN', 0.01, 'A protected domain is for sale', has_flags('own-domain') },
}

-- Combinations, which add to the above. Each must hold for one and the same listing.
local LISTING_RULES = {
  { 'FORSALE_PITCH_TARGETED', 1.0, "Offers a domain like the recipient's",
    has_flags('pitch', 'targeted') },
  { 'FORSALE_PITCH_SENDER', 0.25, 'Sender offers its own domain', sender_has_flag('pitch') },
  { 'FORSALE_PITCH_PROMO', 0.25, 'Offers a domain and says where to buy it',
    has_flags('pitch', 'self-promo') },
  { 'FORSALE_PITCH_BULK', 0.25, 'Offers one of many domains for sale',
    has_flags('pitch', 'portfolio') },
  { 'FORSALE_PITCH_CHEAP', 0.25, 'Offers a domain at a token price',
    has_flags('pitch', 'low-price') },
  { 'FORSALE_LURE_SENDER', 2.0, 'Sent from a listed lookalike', sender_has_flag('lookalike') },
  { 'FORSALE_LURE_MASKED', 1.5, 'Masked link to a listed lookalike',
    has_flags('masked', 'lookalike') },
  { 'FORSALE_DKIM_FAIL', 0.2, "Listed sender's signature does not verify",
    function(listing) return listing.sender and listing.dkim == 'fail' end },
}

-- Signs that count for little in honest mail have their full weight in a message with a lookalike.
-- These test the set of symbols that have fired so far.
local LURE_RULES = {
  { 'FORSALE_LURE_PROMO', 1.4, 'A lookalike, and a sales link',
    both('FORSALE_LOOKALIKE', 'FORSALE_SELF_PROMO') },
  { 'FORSALE_LURE_PROMO_SENDER', 1.0, 'A lookalike, a sales link and a listed sender',
    both('FORSALE_LURE_PROMO', 'FORSALE_SENDER') },
  { 'FORSALE_LURE_PROMO_CHEAP', 1.0, 'A lookalike, a sales link and a token price',
    both('FORSALE_LURE_PROMO', 'FORSALE_LOW_PRICE') },
  { 'FORSALE_LURE_PROMO_BULK', 0.5, 'A lookalike, a sales link and many listings',
    both('FORSALE_LURE_PROMO', 'FORSALE_PORTFOLIO') },
  { 'FORSALE_LURE_LINK', 1.0, 'A lookalike, and a masked link',
    both('FORSALE_LOOKALIKE', 'FORSALE_MASKED') },
  { 'FORSALE_LURE_BULK', 0.5, 'A lookalike among many domains for sale',
    both('FORSALE_LOOKALIKE', 'FORSALE_PORTFOLIO') },
  { 'FORSALE_LURE_CHEAP', 0.25, 'A lookalike, and a token price',
    both('FORSALE_LOOKALIKE', 'FORSALE_LOW_PRICE') },
  { 'FORSALE_LURE_SUSPECT', 0.7, 'A lookalike, and another bad sign',
    both('FORSALE_LOOKALIKE', 'FORSALE_UNSAFE_URI', 'FORSALE_DKIM_FAIL', 'FORSALE_PARTIAL') },
}

-- Lookalikes of protected domains that are not for sale. Such a name may be a brand's own, or an
-- honest namesake's, so the scores are low.
local LOOKALIKE_RULES = {
  { 'FORSALE_IMITATION', 0.3, 'Names an unlisted lookalike domain', has_parameter('brand') },
  { 'FORSALE_IMITATION_SENDER', 1.0, 'Sent from an unlisted lookalike domain',
    has_parameter('sender') },
}

local function apply(task, header_name, rules, fired)
  for _, found in ipairs(task:get_header_full(header_name) or {}) do
    -- `value` is unfolded, but its encoded words are not decoded.
    local header = parse(found.value or '')
    for _, rule in ipairs(rules) do
      local symbol, test = rule[1], rule[4]
      if test(header) then
        fired[symbol] = true
        task:insert_result(symbol, 1.0, header.value)
      end
    end
  end
end

local check = rspamd_config:register_symbol({
  name = 'FORSALE_CHECK',
  type = 'callback',
  group = GROUP,
  callback = function(task)
    local fired = {}
    apply(task, 'X-For-Sale-Status', STATUS_RULES, fired)
    apply(task, 'X-For-Sale', LISTING_RULES, fired)
    apply(task, 'X-For-Sale-Lookalike', LOOKALIKE_RULES, fired)
    for _, rule in ipairs(LURE_RULES) do
      local symbol, test = rule[1], rule[4]
      if test(fired) then
        fired[symbol] = true
        task:insert_result(symbol, 1.0)
      end
    end
  end,
})

for _, rules in ipairs({ STATUS_RULES, LISTING_RULES, LURE_RULES, LOOKALIKE_RULES }) do
  for _, rule in ipairs(rules) do
    rspamd_config:register_symbol({
      name = rule[1],
      score = rule[2],
      description = rule[3],
      type = 'virtual',
      parent = check,
      group = GROUP,
      one_shot = true,
    })
  end
end
