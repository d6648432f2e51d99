namespace PsOrleans.Serving;

/// <summary>An agent's copy of one arm grain's posterior.</summary>
/// <param name="settled">The posterior to start from.</param>
/// <param name="storedPosition">The position at which the arm grain holds it.</param>
internal sealed class PosteriorReplica(Posterior settled, long storedPosition)
{
    private List<UpdateMessage> _unsent = [];
    private long _sentPosition = storedPosition;

    /// <summary>
    /// With every update up to the oldest open decision. The arm grain holds the same after the next checkpoint.
    /// </summary>
    public Posterior Settled { get; } = settled;

    /// <summary>With the rewards that came after, too. Decisions are made from this one.</summary>
    public Posterior Current { get; set; } = settled.Copy();

    /// <summary>Whether an update came out of order, so that <see cref="Current"/> lacks it.</summary>
    public bool IsStale { get; set; } = true;

    public bool HasUnsent => _unsent.Count > 0;

    public int UnsentCount => _unsent.Count;

    public void AddUnsent(PosteriorUpdate update) => _unsent.Add(update.ToMessage());

    public UnsentUpdates TakeUnsent(int posteriorId)
    {
        var taken = new UnsentUpdates(posteriorId, _sentPosition, [.. _unsent]);
        _sentPosition = Settled.Time.Position;
        _unsent = [];
        return taken;
    }
}

/// <summary>The settled updates that an arm grain lacks, and the position that they follow.</summary>
internal sealed record UnsentUpdates(int PosteriorId, long After, UpdateMessage[] Updates);
