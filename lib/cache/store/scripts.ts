// The Lua that runs in Redis, where each script is one step that nothing comes between.
//
// KEYS[1] is the hash with the clock and the tags. ARGV[1] is an epoch to start, should that hash be gone.
// A value begins with the line `epoch count tag tag …`, in which each tag is a number.

/** A server that has restarted, or a replica that has taken over, may have an old copy of the hash. */
const START = `
local info = redis.pcall('INFO', 'server')
local run = type(info) == 'string' and string.match(info, 'run_id:(%x+)') or ''
local saved = redis.pcall('HMGET', KEYS[1], 'epoch', 'clock', 'run')
local epoch, clock = saved[1], tonumber(saved[2] or '')

if not epoch or not clock or saved[3] ~= run then
  epoch, clock = ARGV[1], 0
  redis.call('DEL', KEYS[1])
  redis.call('HSET', KEYS[1], 'epoch', epoch, 'clock', clock, 'run', run)
end

local function isCurrent (value)
  if type(value) ~= 'string' then return false end

  local own, since, tags = string.match(value, '^(%S+) (%d+)([ %d]*)\\n')
  if own ~= epoch then return false end

  for tag in string.gmatch(tags, '%d+') do
    if tonumber(redis.call('HGET', KEYS[1], tag) or 0) > tonumber(since) then return false end
  end
  return true
end
`

/** The other keys are those of entries. Gives the clock, and each entry or an empty text. */
export const READ = `${START}
local found = { epoch, clock }
for index = 2, #KEYS do
  local value = redis.pcall('GET', KEYS[index])
  found[index + 1] = isCurrent(value) and value or ''
end
return found`

/** Sets KEYS[2] to ARGV[2] for ARGV[3] milliseconds, and gives the clock. Gives nothing if the value is outdated. */
export const WRITE = `${START}
if not isCurrent(ARGV[2]) then return {} end
redis.call('SET', KEYS[2], ARGV[2], 'PX', ARGV[3])
return { epoch, clock }`

/** ARGV[2] has the tags, with spaces between. */
export const INVALIDATE = `${START}
if ARGV[2] ~= '' then clock = redis.call('HINCRBY', KEYS[1], 'clock', 1) end
for tag in string.gmatch(ARGV[2], '%d+') do redis.call('HSET', KEYS[1], tag, clock) end
return { epoch, clock }`
