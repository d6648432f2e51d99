namespace PsOrleans.Serving;

/// <summary>What the journal must be asked for before a request runs.</summary>
internal sealed record Lookup
{
    public static Lookup None { get; } = new();

    /// <summary>The ids of decisions, or of observations.</summary>
    public string[] Ids { get; init; } = [];

    public bool NamesObservations { get; init; }

    /// <summary>The subjects whose latest decisions are needed.</summary>
    public string[] Subjects { get; init; } = [];

    /// <summary>Rewards that the journal may have already.</summary>
    public Reward[] RewardsWithIds { get; init; } = [];

    public int Count => Ids.Length + Subjects.Length;
}
