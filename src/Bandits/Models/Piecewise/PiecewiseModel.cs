namespace PsOrleans.Bandits;

/// <summary>Rewards of 0 or 1, whose probabilities jump at set steps. It is an environment only.</summary>
[Kind("piecewise")]
public sealed record PiecewiseModel : Model
{
    /// <summary>The stretches between the jumps, in order.</summary>
    public required IReadOnlyList<Segment> Segments { get; init; }

    /// <summary>The arms, to give them names. Defaults to one for each mean of a segment.</summary>
    public IReadOnlyList<Arm>? Arms { get; init; }

    /// <inheritdoc/>
    public override int ArmCount => Segments[0].Means.Count;

    /// <inheritdoc/>
    public override long? Length => Segments.Sum(segment => segment.Steps);

    /// <inheritdoc/>
    public override (double Low, double High)? RewardRange => (0, 1);

    /// <inheritdoc/>
    public override IReadOnlyList<string> ArmNames() => Arms?.Names() ?? base.ArmNames();

    /// <inheritdoc/>
    public override BanditEnvironment CreateEnvironment() =>
        new Schedule([.. Segments.Select(segment => (segment.Steps, segment.Means.ToArray()))]);

    /// <inheritdoc/>
    public override Variation? VariationOver(long horizon)
    {
        var variation = default(Variation);
        var start = 0L;
        foreach (var (before, after) in Segments.Zip(Segments.Skip(1)))
        {
            var jump = before.Means.Zip(after.Means, (from, to) => Math.Abs(to - from)).Max();
            start += before.Steps;
            if (start < horizon && jump > 0)
                variation = new Variation(variation.Changes + 1, variation.Total + jump);
        }

        return variation;
    }

    /// <inheritdoc/>
    protected override void CheckParameters(Field at)
    {
        at["segments"].Require(
            Segments.Count > 0, "the list is empty. Give at least one, as in { steps: 1000, means: [0.9, 0.3] }.");
        at["segments"][0]["means"].Require(ArmCount > 0, "the list is empty. Give a mean for each arm.");
        at["segments"][0]["means"].RequireAtMost(ArmCount, Limits.Arms, "arms");
        foreach (var (index, segment) in Segments.Index())
        {
            var field = at["segments"][index];
            field["steps"].RequireBetween(segment.Steps, 1, Limits.Horizon);
            field["means"].RequireOneEach(segment.Means.Count, ArmCount, "arms in the first segment");
            field["means"].RequireEachBetween(segment.Means, 0, 1);
        }

        Arms?.Check(at["arms"], (_, _) => { });
        at["arms"].RequireOneEach(Arms?.Total() ?? ArmCount, ArmCount, "means in a segment");
    }

    private sealed class Schedule((long Steps, double[] Means)[] segments) : BernoulliEnvironment(segments[0].Means.Length)
    {
        private int _nextSegment;
        private long _stepsLeft;

        public override void Start(Rng rng)
        {
            _nextSegment = 0;
            _stepsLeft = 1;
            Advance(rng);
        }

        public override void Advance(Rng rng)
        {
            _stepsLeft--;
            if (_stepsLeft > 0)
                return;

            var segment = segments[_nextSegment];
            _nextSegment++;
            _stepsLeft = segment.Steps;
            segment.Means.CopyTo(Means);
        }
    }
}

/// <summary>A stretch of a <see cref="PiecewiseModel"/> in which nothing changes.</summary>
public sealed record Segment
{
    /// <summary>How long it lasts.</summary>
    public required long Steps { get; init; }

    /// <summary>Each arm's probability of a reward of 1.</summary>
    public required IReadOnlyList<double> Means { get; init; }
}
