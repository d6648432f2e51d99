namespace PsOrleans.Contracts;

/// <summary>A decision and what came of it.</summary>
[GenerateSerializer, Immutable, Alias("log-row")]
public sealed record LogRow
{
    /// <summary>When it was made.</summary>
    [Id(0)]
    public required DateTimeOffset Time { get; init; }

    /// <summary>What was decided.</summary>
    [Id(1)]
    public required Decision Decision { get; init; }

    /// <summary>
    /// The outcome of the rewards that came in time, or else a late reward, or else the default reward once it applies.
    /// </summary>
    [Id(2)]
    public required double? Reward { get; init; }

    /// <summary>Where the decision stands.</summary>
    [Id(3)]
    public required DecisionStatus Status { get; init; }

    /// <summary>The arms that it chose among.</summary>
    [Id(4)]
    public required IReadOnlyList<string> Offered { get; init; }

    /// <summary>The features that came with the request, as a JSON object by arm.</summary>
    [Id(5)]
    public required string? Features { get; init; }

    /// <summary>Who it was for.</summary>
    [Id(6)]
    public string? Subject { get; init; }

    /// <summary>Whether it got the control as part of the holdout.</summary>
    [Id(7)]
    public bool IsHoldout { get; init; }

    /// <summary>The context that came with the request, as a JSON object.</summary>
    [Id(8)]
    public string? Context { get; init; }

    /// <summary>Whether its window had closed when the row was read. Only such rows are a fair sample of the rewards.</summary>
    [Id(9)]
    public bool IsWindowClosed { get; init; }

    /// <summary>Its place in a ranking, from 1, or null if no ranking was asked for.</summary>
    [Id(10)]
    public int? Slot { get; init; }
}

/// <summary>Where a decision stands.</summary>
[GenerateSerializer, Alias("decision-status")]
public enum DecisionStatus
{
    /// <summary>It waits for its reward.</summary>
    Open = 0,

    /// <summary>Its reward came in time.</summary>
    Rewarded = 1,

    /// <summary>Its window closed with no reward, and it took the default reward.</summary>
    Defaulted = 2,

    /// <summary>Its window closed with no reward, and nothing was learned from it.</summary>
    Expired = 3,

    /// <summary>Its reward came after its window had closed.</summary>
    Late = 4,
}

/// <summary>Some rows of a log, and where the rest of it lies, if there is more.</summary>
[GenerateSerializer, Immutable, Alias("log-page")]
internal sealed record LogPage([property: Id(0)] LogRow[] Rows, [property: Id(1)] LogCursor? Next);

/// <summary>The part of an agent's journal that is still to be read: after one position and through another.</summary>
[GenerateSerializer, Immutable, Alias("log-cursor")]
internal sealed record LogCursor([property: Id(0)] long Agent, [property: Id(1)] long After, [property: Id(2)] long Through)
{
    /// <summary>Its rows, read a page at a time.</summary>
    public async IAsyncEnumerable<LogRow> Rows(Func<LogCursor, Task<LogPage>> read)
    {
        for (var next = this; next is not null;)
        {
            var page = await read(next).ConfigureAwait(false);
            foreach (var row in page.Rows)
                yield return row;
            next = page.Next;
        }
    }
}
