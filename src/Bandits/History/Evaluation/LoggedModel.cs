namespace PsOrleans.Bandits;

/// <summary>The bandit behind a log, as far as a policy needs to know it.</summary>
[Kind("log")]
internal sealed record LoggedModel(PlayLog Log, IReadOnlyList<string> Names) : Model
{
    public override int ArmCount => Names.Count;

    public override long? Length => (long)Math.Min(Log.Plays, Limits.Horizon);

    public override (double Low, double High)? RewardRange =>
        Log.HasBinaryTotals ? (0, 1) : (Log.Received.Minimum, Log.Received.Maximum);

    internal override bool HasContexts => Log.Contexts is not null;

    public override IReadOnlyList<string> ArmNames() => Names;

    protected override void CheckParameters(Field at)
    {
    }
}
