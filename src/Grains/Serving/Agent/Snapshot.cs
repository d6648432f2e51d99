using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// All that an agent knows at one position of its journal, but for the arms' posteriors, which are the arm grains'.
/// </summary>
internal sealed record Snapshot
{
    public long Position { get; set; }

    public long Time { get; set; }

    public long Decisions { get; set; }

    public long Rewards { get; set; }

    public long Observations { get; set; }

    /// <summary>The clock's reading at the last step.</summary>
    public double LastAt { get; set; }

    public StoredRoster? Roster { get; set; }

    public long RosterPosition { get; set; }

    /// <summary>Each arm's latest decision.</summary>
    public Dictionary<int, Moment> Chosen { get; init; } = [];

    /// <summary>Each arm's count of decisions.</summary>
    public Dictionary<int, long> Plays { get; init; } = [];

    /// <summary>The tracks of removed arms, whose grains are yet to be deleted.</summary>
    public List<int> Removed { get; init; } = [];

    public Traffic Traffic { get; init; } = new();

    public Unsettled Unsettled { get; init; } = new();

    public Trail Trail { get; init; } = new();
}
