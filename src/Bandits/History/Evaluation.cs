using MathNet.Numerics.Statistics;

namespace PsOrleans.Bandits;

/// <summary>
/// What a policy would have earned per row of a log. Each row is weighted by the policy's chance of its arm, over the logged
/// chance. A policy that learns has then seen the logged rows before that one, and no others.
/// </summary>
/// <param name="Policy">The policy's name.</param>
/// <param name="Ips">The mean of weight × reward, or null if every weight is 0.</param>
/// <param name="Snips">The same over the mean weight, which is a little biased and usually steadier.</param>
/// <param name="EffectiveSampleSize">(Σw)² / Σw²: how many unweighted rows these are worth.</param>
/// <param name="Warning">Why not to trust the figures, if there is a reason.</param>
internal sealed record Evaluation(string Policy, Estimate? Ips, Estimate? Snips, double EffectiveSampleSize, string? Warning)
{
    // The rows × arms × choices spent on finding a policy's chances, which are unbiased from any count of choices.
    private const double Budget = 3e7;
    private const int MaxDraws = 400;
    private const int FewestRows = 30;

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
        var (weights, products) = (new RunningStatistics(), new RunningStatistics());

        // The sums behind SNIPS are of deviations from the logged mean, to stay accurate at any offset.
        double origin = log.Received.Mean, shifted = 0, squares = 0, cross = 0, crossSquares = 0;
        for (var row = 0; row < log.Rows; row++)
        {
            var (arm, reward) = (log.Played.Span[row], log.Rewards.Span[row]);
            if (double.IsNaN(reward))
                continue;
            var weight = agent.Chance(arm, log.Offers.IsEmpty ? null : log.Offers.Span[row], draws) / log.Chances.Span[row];
            var deviation = weight * (reward - origin);
            weights.Push(weight);
            products.Push(weight * reward);
            (shifted, squares) = (shifted + deviation, squares + (weight * weight));
            (cross, crossSquares) = (cross + (weight * deviation), crossSquares + (deviation * deviation));
            agent.Learn(arm, reward);
        }

        if (squares == 0)
            return new Evaluation(policy, null, null, 0, "No overlap: the log never played what this policy would.");

        var total = weights.Mean * weights.Count;
        var (shift, size) = (shifted / total, total * total / squares);
        var error = Math.Sqrt(Math.Max(0, crossSquares - (2 * shift * cross) + (shift * shift * squares))) / total;
        var warning = Doubt(Estimate.Of(weights), size, weights.Count)
            ?? (size < FewestRows ? "Too few rows to tell: the intervals may be far too narrow."
            : products is { Minimum: 0, Maximum: 0 } ? "Too few to tell: none of the rows that count has a reward but 0."
            : null);
        return new Evaluation(policy, Estimate.Of(products), new Estimate(origin + shift, error), size, warning);
    }

    // Where the log covers a policy, and its chances are right, the weights average 1.
    private static string? Doubt(Estimate weight, double size, long rows) =>
        Math.Abs(weight.Mean - 1) > Math.Max(0.1, 3 * weight.Se)
            ? FormattableString.Invariant($"Poor overlap: the weights average {weight.Mean:G2}, not 1. ")
                + "The log misses plays that this policy makes, or its probabilities are wrong."
        : size < Math.Min(200, rows / 4.0)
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
