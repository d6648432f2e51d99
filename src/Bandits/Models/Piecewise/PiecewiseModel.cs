namespace PsOrleans.Bandits;

/// <summary>
/// A play succeeds with a probability that jumps at set steps. A success pays 1 or some amount, and a failure 0. It can be
/// simulated, but a policy cannot assume it.
/// </summary>
[Kind("piecewise")]
public sealed record PiecewiseModel : Model
{
    // Beyond this, nearly all of an arm's mean lies in amounts too rare to turn up in any trial.
    private const double MaxSpread = 5;

    /// <summary>The stretches between the jumps, in order.</summary>
    public required IReadOnlyList<Segment> Segments { get; init; }

    /// <summary>The arms, to give them names. Defaults to one for each mean of a segment.</summary>
    public IReadOnlyList<Arm>? Arms { get; init; }

    /// <summary>Makes the amounts log-normal, with this standard deviation of their logarithm. Defaults to 0.</summary>
    public double? Spread { get; init; }

    /// <inheritdoc/>
    public override int ArmCount => Segments[0].Means.Count;

    /// <inheritdoc/>
    public override long? Length => Segments.Sum(segment => segment.Steps);

    /// <inheritdoc/>
    public override (double Low, double High)? RewardRange
    {
        get
        {
            if (Spread > 0)
                return null;
            var amounts = Segments.SelectMany(segment => segment.Amounts ?? [1]).Append(0).ToList();
            return (amounts.Min(), amounts.Max());
        }
    }

    /// <inheritdoc/>
    public override IReadOnlyList<string> ArmNames() => Arms?.Names() ?? base.ArmNames();

    /// <inheritdoc/>
    public override BanditEnvironment CreateEnvironment() => new PiecewiseEnvironment(Segments, Spread ?? 0);

    /// <inheritdoc/>
    public override Variation? VariationOver(long horizon)
    {
        var variation = default(Variation);
        var start = 0L;
        foreach (var (before, after) in Segments.Zip(Segments.Skip(1)))
        {
            var jump = before.TrueMeans().Zip(after.TrueMeans(), (from, to) => Math.Abs(to - from)).Max();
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
            if (segment.Amounts is { } amounts)
            {
                field["amounts"].RequireOneEach(amounts.Count, ArmCount, "arms in the first segment");
                field["amounts"].RequireEachBetween(amounts, -Limits.Reward, Limits.Reward);
            }
        }

        at["spread"].RequireBetween(Spread, 0, MaxSpread);
        Arms?.Check(at["arms"], (_, _) => { });
        at["arms"].RequireOneEach(Arms?.Total() ?? ArmCount, ArmCount, "means in a segment");
    }
}

/// <summary>A stretch of a <see cref="PiecewiseModel"/> in which nothing changes.</summary>
public sealed record Segment
{
    /// <summary>How long it lasts.</summary>
    public required long Steps { get; init; }

    /// <summary>Each arm's probability of a success.</summary>
    public required IReadOnlyList<double> Means { get; init; }

    /// <summary>The mean amount that each arm's success pays. Defaults to 1.</summary>
    public IReadOnlyList<double>? Amounts { get; init; }

    /// <summary>Each arm's mean reward.</summary>
    internal double[] TrueMeans() => [.. Means.Select((probability, arm) => probability * (Amounts?[arm] ?? 1))];
}
