using System.Text.Json;

namespace PsOrleans.Serving;

/// <summary>Reads part of a journal as a log.</summary>
internal sealed class LogReader(IJournal journal, ServedCatalog catalog, LogCursor cursor)
{
    private const int PageSize = 2000;

    private readonly Dictionary<long, string[]> _armsByConfiguration = [];

    // The last decision that was no lower slot of a ranking. The slots below it share its request.
    private (Entry Entry, RequestDetail Detail)? _top;

    /// <summary>The part of the cursor's range from one time and before another.</summary>
    public async Task<LogCursor> Narrow(DateTimeOffset? from, DateTimeOffset? to) => cursor with
    {
        After = from is null ? cursor.After : await PositionBefore(from.Value),
        Through = to is null ? cursor.Through : await PositionBefore(to.Value),
    };

    public async Task<LogPage> Read(long now)
    {
        List<LogRow> rows = [];
        var after = cursor.Through;
        foreach (var entry in await journal.ReadInteractions(cursor.Agent, cursor.After, cursor.Through, PageSize))
        {
            after = entry.Position;
            if (entry.Kind == EntryKind.Decision)
                rows.Add(await RowOf(entry, now));
        }

        return new LogPage([.. rows], after < cursor.Through ? cursor with { After = after } : null);
    }

    private static (DecisionStatus Status, double? Reward) OutcomeOf(Entry decision, long now)
    {
        var interaction = decision.Interaction!;
        if (interaction.Reward is { } reward)
            return (DecisionStatus.Rewarded, reward);
        if (decision.LateReward is { } lateReward)
            return (DecisionStatus.Late, lateReward);

        var rule = interaction.Rule;
        return (rule.StatusWithoutReward(now), rule.IsClosed(now) ? rule.Outcome(reward: null) : null);
    }

    private Task<long> PositionBefore(DateTimeOffset time) =>
        journal.PositionBefore(cursor.Agent, time.ToUnixTimeMilliseconds(), cursor.Through);

    private async ValueTask<LogRow> RowOf(Entry decision, long now)
    {
        var slot = decision.Interaction!.Slot;
        var (top, detail) = await TopOf(decision);
        var offered = detail.Arms ?? await ArmsAt(decision.ConfigurationPosition!.Value);
        if (slot > 1 && detail.LowerSlots is { } lower)
            offered = [.. offered.Except([top.ArmName!, .. lower.Take(slot.Value - 2).Select(above => above.Arm)])];

        var (status, reward) = OutcomeOf(decision, now);
        return new LogRow
        {
            Time = DateTimeOffset.FromUnixTimeMilliseconds(decision.Time),
            Decision = decision.Decision,
            Reward = reward,
            Status = status,
            Offered = offered,
            Features = detail.Features is null
                ? detail.NamedFeatures
                : JsonSerializer.Serialize(detail.Features, StoredJson.Readable),
            Subject = top.Subject,
            IsHoldout = top.Interaction!.Assignment is { IsHoldout: true },
            Slot = slot,
            Context = detail.Context,
            IsWindowClosed = decision.Interaction.Rule.IsClosed(now),
        };
    }

    private async ValueTask<(Entry Entry, RequestDetail Detail)> TopOf(Entry decision)
    {
        var position = decision.Position + 1 - (decision.Interaction!.Slot ?? 1);
        if (_top?.Entry.Position == position)
            return _top.Value;

        // A page may start inside a ranking, whose top retention may even have pruned.
        var top = position == decision.Position
            ? decision
            : (await journal.Read(cursor.Agent, position - 1, position, limit: 1)).SingleOrDefault();
        if (top is null)
            return (decision, new RequestDetail { Arms = [decision.ArmName!] });
        _top = (top, RequestDetail.Of(top));
        return _top.Value;
    }

    private async ValueTask<string[]> ArmsAt(long position)
    {
        if (_armsByConfiguration.TryGetValue(position, out var names))
            return names;
        if (await journal.Read(cursor.Agent, position - 1, position, limit: 1) is not [var change])
            throw new ServingException(Refusal.NotFound, "the agent was deleted while its log was read.");

        var configuration = AgentConfiguration.Read(change, catalog);
        names = Array.ConvertAll(configuration.Rules.Running, index => configuration.Arms.Names[index]);
        _armsByConfiguration[position] = names;
        return names;
    }
}
