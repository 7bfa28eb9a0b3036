-- Scores the headers of forsale-milter, which must stand before Rspamd in smtpd_milters.
-- docs/rules.md has the line that loads it from local.d/rspamd.lua. In a container, copy this file
-- to that name.
--
-- A pitch gets 2 points, and 3 if it is targeted. All rules together stay under 10, so most have
-- a token score. Change a score in local.d/groups.conf:
--   group "forsale" { symbols { FORSALE_LOOKALIKE { weight = 2.5; } } }
-- Keep scores positive: while the filter is down, a sender can supply these headers.

-- A site may load this file from two places.
if rspamd_config:get_symbol_parent('FORSALE_LISTED') then
  return
end

local bit = require 'bit'
local fun = require 'fun'
local lua_maps = require 'lua_maps'
local lua_urls_compose = require 'lua_urls_compose'
local lua_util = require 'lua_util'
local rspamd_hash = require 'rspamd_cryptobox_hash'
local rspamd_util = require 'rspamd_util'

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
    domain = parameters.domain,
  }
end

local function headers(task, name)
  -- `value` is unfolded, but its encoded words are not decoded.
  return fun.map(function(found) return parse(found.value or '') end,
    task:get_header_full(name) or {}):totable()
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
  { 'FORSALE_PARTIAL', 0.01, 'Too large or too deep to be checked whole',
    has_parameter('partial') },
  { 'FORSALE_SENDER', 0.01, "A sender's domain is for sale", has_parameter('sender') },
  { 'FORSALE_PITCH', 2.0, 'Offers a domain that is for sale', has_flags('pitch') },
  { 'FORSALE_LOOKALIKE', 1.5, 'Listed domain imitates a protected one', has_flags('lookalike') },
  { 'FORSALE_TARGETED', 0.01, "Listed domain resembles a recipient's", has_flags('targeted') },
  { 'FORSALE_SELF_PROMO', 0.01, 'Points to where a listed domain is sold',
    has_flags('self-promo') },
  { 'FORSALE_PORTFOLIO', 0.01, 'Names three or more domains for sale', has_flags('portfolio') },
  { 'FORSALE_MASKED', 0.01, 'Link to a listed domain shows another', has_flags('masked') },
  { 'FORSALE_LOW_PRICE', 0.01, 'Listed domain has a token price', has_flags('low-price') },
  { 'FORSALE_UNSAFE_URI', 0.01, 'Listing has an unsafe contact address', has_flags('unsafe-uri') },
  { 'FORSALE_MALFORMED', 0.01, 'Listing breaks the record grammar', has_flags('malformed') },
  { 'FORSALE_ALIAS', 0.01, 'Listing comes from another domain', has_flags('alias') },
  { 'FORSALE_OWN_DOMAIN', 0.01, 'A protected domain is for sale', has_flags('own-domain') },
  { 'FORSALE_CONTACT_IMITATION', 0.01, "Listing's contact imitates a protected domain",
    has_flags('contact-imitation') },
}

-- Combinations, which add to the above. Each must hold for one and the same listing.
local LISTING_RULES = {
  { 'FORSALE_PITCH_TARGETED', 1.0, "Offers a domain like the recipient's",
    has_flags('pitch', 'targeted') },
  { 'FORSALE_PITCH_SENDER', 0.01, 'Sender offers its own domain', sender_has_flag('pitch') },
  { 'FORSALE_PITCH_PROMO', 0.01, 'Offers a domain and says where to buy it',
    has_flags('pitch', 'self-promo') },
  { 'FORSALE_PITCH_BULK', 0.01, 'Offers one of many domains for sale',
    has_flags('pitch', 'portfolio') },
  { 'FORSALE_PITCH_CHEAP', 0.01, 'Offers a domain at a token price',
    has_flags('pitch', 'low-price') },
  { 'FORSALE_LURE_SENDER', 2.0, 'Sent from a listed lookalike', sender_has_flag('lookalike') },
  { 'FORSALE_LURE_MASKED', 1.5, 'Masked link to a listed lookalike',
    has_flags('masked', 'lookalike') },
  { 'FORSALE_DKIM_FAIL', 0.01, "Listed sender's signature does not verify",
    function(listing) return listing.sender and listing.dkim == 'fail' end },
}

-- Other signs in a message with a lookalike, on any of its listings.
-- These test the set of symbols that have fired so far.
local LURE_RULES = {
  { 'FORSALE_LURE_PROMO', 0.2, 'A lookalike, and a sales link',
    both('FORSALE_LOOKALIKE', 'FORSALE_SELF_PROMO') },
  { 'FORSALE_LURE_PROMO_SENDER', 0.01, 'A lookalike, a sales link and a listed sender',
    both('FORSALE_LURE_PROMO', 'FORSALE_SENDER') },
  { 'FORSALE_LURE_PROMO_CHEAP', 0.01, 'A lookalike, a sales link and a token price',
    both('FORSALE_LURE_PROMO', 'FORSALE_LOW_PRICE') },
  { 'FORSALE_LURE_PROMO_BULK', 0.01, 'A lookalike, a sales link and many listings',
    both('FORSALE_LURE_PROMO', 'FORSALE_PORTFOLIO') },
  { 'FORSALE_LURE_LINK', 0.01, 'A lookalike, and a masked link',
    both('FORSALE_LOOKALIKE', 'FORSALE_MASKED') },
  { 'FORSALE_LURE_BULK', 0.01, 'A lookalike among many domains for sale',
    both('FORSALE_LOOKALIKE', 'FORSALE_PORTFOLIO') },
  { 'FORSALE_LURE_CHEAP', 0.01, 'A lookalike, and a token price',
    both('FORSALE_LOOKALIKE', 'FORSALE_LOW_PRICE') },
  { 'FORSALE_LURE_SUSPECT', 0.01, 'A lookalike, and another bad sign',
    both('FORSALE_LOOKALIKE', 'FORSALE_UNSAFE_URI', 'FORSALE_DKIM_FAIL', 'FORSALE_PARTIAL') },
}

-- Lookalikes of protected domains that are not for sale. Such a name may be a brand's own, or an
-- honest namesake's, so the scores are low.
local LOOKALIKE_RULES = {
  { 'FORSALE_IMITATION', 0.01, 'Names an unlisted lookalike domain', has_parameter('brand') },
  { 'FORSALE_IMITATION_SENDER', 0.5, 'Sent from an unlisted lookalike domain',
    has_parameter('sender') },
}

local function apply(task, header_name, rules, fired)
  for _, header in ipairs(headers(task, header_name)) do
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

-- The contacts of suspect listings, on the site's own blocklists. The rbl module cannot be asked
-- about a host without adding its own scores, so we read its settings and ask the lists ourselves.

local BLOCKLISTED = 'FORSALE_CONTACT_BLOCKLISTED'
-- The filter writes no more headers than this.
local MAX_CONTACTS = 64
-- A code that the site scores lower is an error, a whitelist, or only for information.
local LEAST_SCORE = 0.1

local function as_list(value)
  return type(value) == 'table' and value or { value }
end

local function lists_link_hosts(rule)
  return type(rule) == 'table' and rule.rbl and rule.enabled ~= false and not rule.disabled
    and (rule.urls or fun.index('urls', as_list(rule.checks)))
    and not fun.index('urls', as_list(rule.exclude_checks))
    and not (rule.is_whitelist or rule.resolve_ip or rule.process_script)
end

local rbl = rspamd_config:get_all_opt('rbl') or {}
local blocklists = {}
for name, rule in pairs(lua_util.override_defaults(rbl.rbls or {}, rbl.rules or {})) do
  if rbl.enabled ~= false and lists_link_hosts(rule) then
    local exempt = not rule.ignore_whitelist and (rule.whitelist or rbl.url_whitelist)
    table.insert(blocklists, {
      rule = rule,
      symbol = rule.symbol or name:upper(),
      exempt = exempt and lua_maps.map_add_from_ucl(exempt, 'set', 'Exempt from ' .. name),
      composer = rule.url_compose_map
        and lua_urls_compose.add_composition_map(rspamd_config, rule.url_compose_map),
    })
  end
end

local function is_scored(symbol)
  local metric = rspamd_config:get_metric_symbol(symbol)
  return metric and metric.score >= LEAST_SCORE and not symbol:find('BLOCKED')
end

-- The patterns or bit masks that mean "listed". Scores are known only once all settings are read.
local function scored_codes(list)
  local rule, codes = list.rule, {}
  local bits = rule.returnbits or rule.return_bits
  local named = bits or rule.returncodes or rule.return_codes or { [list.symbol] = '.*' }
  for symbol, values in pairs(named) do
    for _, value in ipairs(is_scored(symbol:upper()) and as_list(values) or {}) do
      table.insert(codes, bits and tonumber(value) or value)
    end
  end
  return codes
end

local function means_listed(address, codes)
  local text = address:to_string()
  -- Lists refuse a client with such answers, which would match nearly every bit mask.
  if not text:find('^127%.') or text:find('^127%.255%.255%.') or text:find('%.255$') then
    return false
  end
  return fun.any(function(code)
    if type(code) == 'number' then
      return bit.band(address:to_number(), code) == code
    end
    return text:find('^' .. code .. '$')
  end, codes)
end

-- The name that the rbl module would look up for a link to the host, or nil if it is exempt.
local function query_name(task, list, host)
  local rule = list.rule
  local key = rule.url_full_hostname and host or rspamd_util.get_tld(host)
  if list.composer then
    key = list.composer:process_url(task, key, host)
  end
  if list.exempt and list.exempt:get_key(key) then
    return nil
  end
  if rule.hash then
    local hash = rspamd_hash.create_specific(rule.hash, key)
    key = hash[rule.hash_format or 'hex'](hash):sub(1, tonumber(rule.hash_len) or -1)
  end
  return key .. '.' .. rule.rbl
end

local function suspect_contacts(task)
  local suspect, hosts = {}, {}
  for _, listing in ipairs(headers(task, 'X-For-Sale')) do
    suspect[listing.value] = listing.sender or listing.flags.pitch or listing.flags.lookalike
  end
  for _, contact in ipairs(headers(task, 'X-For-Sale-Contact')) do
    if suspect[contact.domain] and #hosts < MAX_CONTACTS then
      table.insert(hosts, contact.value)
    end
  end
  return hosts
end

local function ask(task, list, hosts)
  local codes, asked = scored_codes(list), {}
  for _, host in ipairs(#codes > 0 and hosts or {}) do
    local name = query_name(task, list, host)
    if name and not asked[name] then
      asked[name] = true
      -- Forced, so that a sender cannot use up the message's queries with links.
      task:get_resolver():resolve_a({
        task = task,
        name = name,
        forced = true,
        callback = function(_, _, answers)
          if fun.any(function(address) return means_listed(address, codes) end, answers or {}) then
            -- The list is named by its symbol, because its zone may hold the site's key.
            task:insert_result(BLOCKLISTED, 1.0, host .. ':' .. list.symbol)
          end
        end,
      })
    end
  end
end

rspamd_config:register_symbol({
  name = BLOCKLISTED,
  score = 1.0,
  description = "Suspect listing's contact is on a blocklist",
  group = GROUP,
  one_shot = true,
  callback = function(task)
    local hosts = suspect_contacts(task)
    if #hosts > 0 and rspamd_config:get_metric_symbol(BLOCKLISTED).score ~= 0 then
      for _, list in ipairs(blocklists) do
        ask(task, list, hosts)
      end
    end
  end,
})

-- Our queries count towards dns_max_requests, so the site's own go first.
if #blocklists > 0 then
  rspamd_config:register_dependency(BLOCKLISTED, 'RBL_CALLBACK')
end
