using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>An agent in memory. Only <see cref="Apply"/> and time change it, so replaying its journal makes it again.</summary>
internal sealed class Bandit
{
    private Roster? _roster;

    /// <param name="snapshot">Its state, which it changes in place.</param>
    /// <remarks>The caller gives the copy a track for each of the roster's laws.</remarks>
    public Bandit(Snapshot snapshot)
    {
        Snapshot = snapshot;
        if (snapshot.Roster is { } roster)
            Begin(_roster = Roster.Of(roster));
    }

    public Snapshot Snapshot { get; }

    /// <summary>Whether it has had its first change, before which it has no roster and no copy.</summary>
    public bool Exists => _roster is not null;

    public Roster Roster => _roster!;

    public WorkingCopy Copy { get; private set; } = null!;

    public Learner Learner { get; private set; } = null!;

    /// <summary>The arms that its changes have listed since it was made. Each is as slow to replay as an entry.</summary>
    public long ListedArms { get; private set; }

    public long Time => Snapshot.Time;

    /// <summary>How many steps have been played.</summary>
    public long Step => Snapshot.Decisions + Snapshot.Observations;

    /// <summary>The moment of a step that is played now.</summary>
    public Moment Next => new(Snapshot.Position + 1, Step, Roster.Settings.Clock == Clock.Wall ? Time / 1000.0 : Step);

    /// <summary>Moves its time on, and never back.</summary>
    public void Advance(long time)
    {
        Snapshot.Time = Math.Max(Time, time);
        if (Exists)
            Copy.Advance(Time);
    }

    public void Apply(Entry entry)
    {
        Advance(entry.Time);
        Snapshot.Position = entry.Position;
        switch (entry.Kind)
        {
            case EntryKind.Decision:
                Snapshot.Decisions++;
                Snapshot.Chosen[entry.Play!.Arm] = entry.Play.Moment;
                Snapshot.Plays[entry.Play.Arm] = 1 + Snapshot.Plays.GetValueOrDefault(entry.Play.Arm);
                Watch(entry);
                Add(entry.Play);
                break;
            case EntryKind.Observation:
                Snapshot.Observations++;
                Add(entry.Play!);
                break;
            case EntryKind.Reward:
                Snapshot.Rewards++;
                Copy.Reward(entry.Play!, Time);
                break;
            case EntryKind.Change:
                Change(Roster.Of(StoredJson.Read<StoredRoster>(entry.Detail!)));
                break;
        }
    }

    private void Begin(Roster roster)
    {
        Learner = new Learner(roster.Settings.Clock);
        Copy = new WorkingCopy(Snapshot.Unsettled, Learner, isJoint: roster.Shared is not null);
    }

    private void Add(Play play)
    {
        Snapshot.LastAt = play.Moment.At;
        Copy.Add(play, Time);
    }

    private void Watch(Entry decision)
    {
        if (Roster.Settings.Clock == Clock.Wall)
            Snapshot.Traffic.AddTime(decision.Play!.Moment.At);
        if (Roster.Shared is { } model && decision.Offer is { Features: { } features } offer)
        {
            var rows = (offer.Arms ?? Roster.Names).Select(arm =>
                features.GetValueOrDefault(arm) ?? model.Arms[Roster.PlaceOf(arm, default)].Features!);
            Snapshot.Traffic.AddFeatures(rows, model.Weights.Count);
        }
    }

    // New parameters hold from the last step on, so that observations from any time since can still follow.
    private void Change(Roster roster)
    {
        if (!Exists)
            Begin(roster);
        ListedArms += roster.Names.Length;
        var earlier = _roster?.Laws ?? [];
        (_roster, Snapshot.Roster, Snapshot.RosterPosition) = (roster, roster.Stored, Snapshot.Position);
        foreach (var (track, law) in roster.Laws.Where(each => each.Value != earlier.GetValueOrDefault(each.Key)))
            Copy.Revise(track, new Lesson(new Moment(Snapshot.Position, Step, Snapshot.LastAt), 0, null, law));
        foreach (var track in earlier.Keys.Except(roster.Laws.Keys))
        {
            Copy.Tracks.Remove(track);
            Snapshot.Removed.Add(track);
        }

        foreach (var arm in Snapshot.Chosen.Keys.Except(roster.Numbers).ToList())
        {
            Snapshot.Chosen.Remove(arm);
            Snapshot.Plays.Remove(arm);
        }
    }
}
