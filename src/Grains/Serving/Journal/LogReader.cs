using System.Text.Json;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>Reads part of a journal as a log.</summary>
internal sealed class LogReader(IJournal journal, LogCursor cursor)
{
    private const int Page = 2000;

    private readonly Dictionary<long, string[]> _rosters = [];

    public async Task<LogCursor> Narrow(DateTimeOffset? from, DateTimeOffset? to)
    {
        Task<long> Before(DateTimeOffset? time, long otherwise) =>
            time is null
                ? Task.FromResult(otherwise)
                : journal.PositionBefore(cursor.Agent, time.Value.ToUnixTimeMilliseconds(), cursor.Through);
        return cursor with { After = await Before(from, cursor.After), Through = await Before(to, cursor.Through) };
    }

    public async Task<LogPage> Read(long now)
    {
        List<LogRow> rows = [];
        var after = cursor.Through;
        foreach (var entry in await journal.ReadPlays(cursor.Agent, cursor.After, cursor.Through, Page))
        {
            after = entry.Position;
            if (entry.Kind == EntryKind.Decision)
                rows.Add(await Row(entry, now));
        }

        return new LogPage([.. rows], after < cursor.Through ? cursor with { After = after } : null);
    }

    private async ValueTask<LogRow> Row(Entry decision, long now)
    {
        var (play, offer) = (decision.Play!, decision.Offer);
        var status = play.Reward is not null ? DecisionStatus.Rewarded
            : decision.LateReward is not null ? DecisionStatus.Late
            : now < play.Due ? DecisionStatus.Open
            : play.Default is not null ? DecisionStatus.Defaulted
            : DecisionStatus.Expired;
        return new LogRow
        {
            Time = DateTimeOffset.FromUnixTimeMilliseconds(decision.Time),
            Decision = decision.Decision,
            Reward = status == DecisionStatus.Defaulted ? play.Default : play.Reward ?? decision.LateReward,
            Status = status,
            Offered = offer?.Arms ?? await Arms(decision.Roster!.Value),
            Features = offer?.Features is { } features ? JsonSerializer.Serialize(features, StoredJson.Plain) : null,
        };
    }

    private async ValueTask<string[]> Arms(long roster)
    {
        if (_rosters.TryGetValue(roster, out var names))
            return names;
        return await journal.Read(cursor.Agent, roster - 1, roster, 1) is [var change]
            ? _rosters[roster] = Roster.Of(StoredJson.Read<StoredRoster>(change.Detail!)).Names
            : throw new ServingException(Refusal.NotFound, "the agent was deleted while its log was read.");
    }
}
