-- wrk -s serving.lua URL -- AGENTS SHARE [ids|subjects|contexts|lists]
-- Asks the agents a1 to aAGENTS for decisions at random, and rewards that share of the decisions 0 to 5 s later.
-- With "ids", each request names its decision, by an id that rises with time. With "subjects", each has a new random one.
-- With "contexts", each has ten random fields: seven categories and three numbers. With "lists", each asks for 100.
local ffi = require("ffi")
ffi.cdef("struct moment { long seconds, nanoseconds; }; int clock_gettime(int, struct moment *);")
local moment = ffi.new("struct moment")

-- The clock, in the hundredths of a second by which rewards wait.
local function now()
  ffi.C.clock_gettime(1, moment)
  return tonumber(moment.seconds) * 100 + math.floor(tonumber(moment.nanoseconds) / 1e7)
end

local decisions, waiting, tick, named = {}, {}, 0, 0

function init(args)
  local agents, share = tonumber(args[1]), tonumber(args[2])
  math.randomseed(now())
  tick = now()
  for agent = 1, agents do
    decisions[agent] = wrk.format("POST", "/v1/agents/a" .. agent .. "/decisions", nil, "{}")
  end

  -- An answer does not say whose it is, so only a lone agent is rewarded. Without this function wrk reads no bodies.
  if share == 0 then response = nil end
  rewarded, has_ids, has_subjects = share, args[3] == "ids", args[3] == "subjects"
  if args[3] == "lists" then
    decisions[1] = wrk.format("POST", "/v1/agents/a1/decisions", nil, "[" .. ("{},"):rep(99) .. "{}]")
  end
  for index = 1, args[3] == "contexts" and 5000 or 0 do
    local fields = {}
    for field = 1, 7 do fields[field] = ('"field%d":"value%d"'):format(field, math.random(2 + 3 * field)) end
    for field = 8, 10 do fields[field] = ('"field%d":%.2f'):format(field, 100 * math.random()) end
    decisions[index] = wrk.format("POST", "/v1/agents/a1/decisions", nil, '{"context":{' .. table.concat(fields, ",") .. "}}")
  end
end

function response(_, _, body)
  local id = body:match('"id":"([^"]+)"')
  if id and math.random() < rewarded then
    local due = now() + math.random(0, 500)
    waiting[due] = waiting[due] or {}
    table.insert(waiting[due], id)
  end
end

function request()
  while tick < now() do
    local id = waiting[tick] and table.remove(waiting[tick])
    if id then
      return wrk.format("POST", "/v1/agents/a1/rewards", nil, ('{"decision":"%s","value":%.3f}'):format(id, math.random()))
    end
    waiting[tick], tick = nil, tick + 1
  end
  if has_subjects then
    local body = ('{"subject":"%08x%08x"}'):format(math.random(0, 2 ^ 31 - 1), math.random(0, 2 ^ 31 - 1))
    return wrk.format("POST", "/v1/agents/a1/decisions", nil, body)
  end
  if has_ids then
    named = named + 1
    local path = "/v1/agents/a" .. math.random(#decisions) .. "/decisions"
    return wrk.format("POST", path, nil, ('{"id":"visit-%015d-%09d"}'):format(tick, named))
  end
  return decisions[math.random(#decisions)]
end
