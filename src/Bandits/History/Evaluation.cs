using MathNet.Numerics.Statistics;

namespace PsOrleans.Bandits;

/// <summary>
/// What a policy would have earned per row of a log. Each row is weighted by the policy's probability of its arm, over the logged
/// probability. A policy that learns has then seen the logged rows before that one, and no others.
/// </summary>
/// <param name="Policy">The policy's name.</param>
/// <param name="Ips">The mean of weight × reward, or null if every weight is 0.</param>
/// <param name="Snips">The same over the mean weight, which is a little biased and usually steadier.</param>
/// <param name="EffectiveSampleSize">(Σw)² / Σw²: the number of unweighted rows that would be as precise.</param>
/// <param name="Warning">Why not to trust the figures, if there is a reason.</param>
internal sealed record Evaluation(string Policy, Estimate? Ips, Estimate? Snips, double EffectiveSampleSize, string? Warning)
{
    // The rows × arms × sampled choices spent on estimating a policy's probabilities. Any number of choices is unbiased.
    private const double Budget = 3e7;
    private const int MaxDraws = 400;

    // Below this effective sample size, the normal approximation behind the intervals is poor.
    private const int MinEffectiveRows = 30;

    // The mean weight draws a warning if it is further from 1 than both of these.
    private const double MeanWeightTolerance = 0.1;
    private const double MeanWeightErrors = 3;

    // The effective sample size draws a warning if it is below both of these.
    private const double AmpleEffectiveRows = 200;
    private const double AmpleEffectiveShare = 0.25;

    /// <exception cref="BadInputException">A policy is not valid.</exception>
    public static Evaluation[] Of(PlayLog log, IReadOnlyList<Policy> policies, Goal goal, long seed)
    {
        var model = new LoggedModel(log.Arms, log.Rows, (log.Received.Minimum, log.Received.Maximum)) { Goal = goal };

        // A fixed arm may be one that the log never played.
        Model For(Policy policy) => policy is FixedArm only ? model with { Names = [.. log.Arms.Union([only.Arm])] } : model;
        var agents = policies.Select(policy => policy.CreateAgent(For(policy), seed)).ToList();
        var evaluations = new Evaluation[policies.Count];
        Parallel.For(
            0,
            policies.Count,
            new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
            index => evaluations[index] = Of(log, policies[index].Name ?? policies[index].Kind, agents[index]));
        return evaluations;
    }

    private static Evaluation Of(PlayLog log, string policy, Agent agent)
    {
        var draws = (int)Math.Clamp(Budget / log.Rows / log.Arms.Count, 1, MaxDraws);
        var weights = new RunningStatistics();
        var products = new RunningStatistics();

        // The sums behind SNIPS are of deviations from the logged mean, to stay accurate at any offset.
        double origin = log.Received.Mean;
        double shifted = 0;
        double squares = 0;
        double cross = 0;
        double crossSquares = 0;
        for (var row = 0; row < log.Rows; row++)
        {
            var arm = log.Played.Span[row];
            var reward = log.Rewards.Span[row];
            if (double.IsNaN(reward))
                continue;
            var offered = log.Offers.IsEmpty ? null : log.Offers.Span[row];
            var weight = agent.Probability(arm, offered, draws) / log.Probabilities.Span[row];
            var deviation = weight * (reward - origin);
            weights.Push(weight);
            products.Push(weight * reward);
            shifted = shifted + deviation;
            squares = squares + (weight * weight);
            cross = cross + (weight * deviation);
            crossSquares = crossSquares + (deviation * deviation);
            agent.Learn(arm, reward);
        }

        if (squares == 0)
            return new Evaluation(policy, null, null, 0, "No overlap: the log never played what this policy would.");

        var total = weights.Mean * weights.Count;
        var shift = shifted / total;
        var size = total * total / squares;
        var error = Math.Sqrt(Math.Max(0, crossSquares - (2 * shift * cross) + (shift * shift * squares))) / total;
        var warning = OverlapWarning(Estimate.Of(weights), size, weights.Count) ?? SampleWarning(size, products);
        return new Evaluation(policy, Estimate.Of(products), new Estimate(origin + shift, error), size, warning);
    }

    private static string? SampleWarning(double size, RunningStatistics products)
    {
        if (size < MinEffectiveRows)
            return "Too few rows to tell: the intervals may be far too narrow.";
        var isAllZero = products is { Minimum: 0, Maximum: 0 };
        return isAllZero ? "Too few to tell: none of the rows that count has a reward but 0." : null;
    }

    // Where the log covers a policy, and its probabilities are right, the weights average 1.
    private static string? OverlapWarning(Estimate weight, double size, long rows) =>
        Math.Abs(weight.Mean - 1) > Math.Max(MeanWeightTolerance, MeanWeightErrors * weight.Se)
            ? FormattableString.Invariant($"Poor overlap: the weights average {weight.Mean:G2}, not 1. ")
                + "The log misses plays that this policy makes, or its probabilities are wrong."
        : size < Math.Min(AmpleEffectiveRows, AmpleEffectiveShare * rows)
            ? FormattableString.Invariant(
                $"Poor overlap: the {rows:N0} rows are worth {size:N0}, so the intervals may be too narrow.")
        : null;

    [Kind("log")]
    private sealed record LoggedModel(IReadOnlyList<string> Names, int Rows, (double, double) Range) : Model
    {
        public override int ArmCount => Names.Count;

        public override long? Length => Rows;

        public override (double Low, double High)? RewardRange => Range;

        public override IReadOnlyList<string> ArmNames() => Names;

        protected override void CheckParameters(Field at)
        {
        }
    }
}
