using PsOrleans.Bandits;

namespace PsOrleans.Reports;

internal sealed class ComparisonPart : PaperPart
{
    private static readonly string[] Adaptive = ["d-ucb", "sw-ucb", "rexp3"];
    private static readonly string[] Rivals = ["naive-ts", .. Adaptive];
    private static readonly Metric SecondArm = Metric.Share("2");

    public override string Name => "comparison";

    public override string Title => "Against other algorithms";

    public override string Introduction =>
        "The paper's four rivals are naive-ts, d-ucb, sw-ucb and rexp3; ts and greedy are shown too. In the asymmetric bandit, "
        + "arm 1 is better on average and forgets at once, while arm 2 drifts slowly. The last two plots follow one path of its "
        + "means.";

    public override IReadOnlyList<string> Experiments => ["comparison", "one-path"];

    public override IEnumerable<Chart> Charts(IReadOnlyList<Study> studies)
    {
        foreach (var leaderboard in studies[0].Leaderboards)
        {
            foreach (var metric in (Metric[])[Metric.Reward, SecondArm, Metric.Exploration])
            {
                var file = $"comparison-{leaderboard.Environment}-{metric.Measure}";
                yield return studies[0].Charts.OverTime(file, leaderboard, metric);
            }
        }

        var study = studies[1];
        var path = MeansByStep(studies[1]);
        Trace Arm(int arm, string colour) =>
            new($"arm {arm + 1}", new Pen(colour), [.. path.Select((means, step) => (step + 1.0, means[arm], 0.0))]);
        var level = new Trace(
            "arm 1's average",
            Pen.Reference,
            [(1, FirstArmMean(study), 0), (path.Count, FirstArmMean(study), 0)]);
        yield return new Chart(
            "comparison-path",
            "One path of the true means",
            "Steps",
            "Mean reward",
            [Arm(0, "#CCCCCC"), Arm(1, "#332288"), level]);

        yield return new Chart(
            "comparison-choices",
            "Each policy's choices on that path",
            "Steps",
            "Share of arm 2, over the last 10 steps",
            [
                .. study.Leaderboards[0]
                    .Cells.Select(cell =>
                        Trace.Recent(cell.Policy, study.Palette[cell.Policy], SecondArm.CurveOf(cell)!)),
            ]);
    }

    public override IEnumerable<Claim> Claims(IReadOnlyList<Study> studies)
    {
        var both = studies[0];
        var trials = studies[0].Trials;
        var symmetric = both.Leaderboards[0];
        var asymmetric = both.Leaderboards[1];
        IEnumerable<Margin> BelowOthers(Leaderboard leaderboard, Metric metric, string policy, IEnumerable<string> others) =>
            others.Select(other =>
                Margin.Between(
                    $"{other} − {policy} =",
                    metric.Of(leaderboard[other])!.Value,
                    metric.Of(leaderboard[policy])!.Value,
                    trials));
        IEnumerable<Margin> Leads(Leaderboard leaderboard) =>
            Rivals.Select(rival => Margin.Lead(both.Result, leaderboard.Environment, "ps", rival));

        yield return Claim.Above(
            "symmetric-reward",
            "With symmetric arms, ps earns more than the four rivals.",
            Leads(symmetric));
        yield return Claim.Above(
            "symmetric-majority",
            "With symmetric arms, at least two of the three adaptive rivals earn more than naive-ts.",
            Adaptive.Select(rival => Margin.Lead(both.Result, symmetric.Environment, rival, "naive-ts"))
                .OrderByDescending(lead => lead.Mean)
                .Take(2));
        yield return Claim.NotBelow(
            "symmetric-share",
            "With symmetric arms, each plays both arms equally.",
            Rivals.Append("ps")
                .Select(policy => Margin.Over(0.5, $"{policy} gives arm 2", SecondArm.Of(symmetric[policy])!.Value, trials))
                .Select(margin => margin with { Mean = -Math.Abs(margin.Mean) }));
        yield return Claim.Above(
            "symmetric-exploration",
            "With symmetric arms, ps explores less than the four rivals.",
            BelowOthers(symmetric, Metric.Exploration, "ps", Rivals));
        yield return Claim.Above(
            "asymmetric-reward",
            "With asymmetric arms, ps earns more than the four rivals.",
            Leads(asymmetric));
        yield return Claim.Above(
            "asymmetric-exploration",
            "With asymmetric arms, ps explores less than the adaptive rivals.",
            BelowOthers(asymmetric, Metric.Exploration, "ps", Adaptive));
        yield return Claim.Above(
            "asymmetric-naive",
            "With asymmetric arms, naive-ts explores the least.",
            BelowOthers(asymmetric, Metric.Exploration, "naive-ts", Adaptive.Append("ps")));
        yield return Claim.Above(
            "asymmetric-share",
            "With asymmetric arms, ps plays arm 2 less than the adaptive rivals.",
            BelowOthers(asymmetric, SecondArm, "ps", Adaptive));
        yield return Claim.Above(
            "asymmetric-naive-share",
            "With asymmetric arms, naive-ts all but stops playing arm 2: under 0.05 of the last 10 steps.",
            [Margin.Under(0.05, "its share is", Share(LastShare(SecondArm.CurveOf(asymmetric["naive-ts"])!), trials), trials)]);
        yield return Claim.Above(
            "path-ps",
            "On one path, ps plays arm 2 more while its mean is high.",
            [ShareGapBetweenHighAndLow(studies[1], "ps")]);
        yield return Claim.Above(
            "path-rivals",
            "On one path, the adaptive rivals' share of arm 2 does not follow its mean, to within 0.1.",
            Adaptive.Select(rival => ShareGapBetweenHighAndLow(studies[1], rival))
                .Select(margin => margin with { Mean = 0.1 - Math.Abs(margin.Mean) }));
    }

    private static double LastShare(Curve curve) => curve.Recent(curve.Steps.Count - 1);

    // A share lies between 0 and 1 in every trial, so its variance is at most that of a coin.
    private static Estimate Share(double mean, long trials) => new(mean, Math.Sqrt(Math.Max(0, mean * (1 - mean)) / trials));

    private static double FirstArmMean(Study study) => ((Ar1Model)study.Experiment.Environments[0]).Arms[0].Mean;

    private static Margin ShareGapBetweenHighAndLow(Study study, string policy)
    {
        var curve = SecondArm.CurveOf(study.Leaderboards[0][policy])!;
        var path = MeansByStep(study);
        var shares = Enumerable.Range(0, curve.Steps.Count)
            .ToLookup(point => path[(int)curve.Steps[point] - 1][1] > FirstArmMean(study), curve.Recent);
        return Margin.Between(
            $"{policy}'s share while arm 2 is above {FirstArmMean(study)}, less its share otherwise, is",
            Share(shares[true].Average(), study.Trials),
            Share(shares[false].Average(), study.Trials),
            study.Trials);
    }

    private static List<double[]> MeansByStep(Study study)
    {
        var plan = new Plan(study.Experiment).Environments[0];
        var simulated = new SimulatedEnvironment(plan);
        simulated.Start(trial: 0);
        List<double[]> path = [];
        while (path.Count < plan.Horizon)
        {
            simulated.Advance();
            path.Add(simulated.Environment.Means.ToArray());
        }

        return path;
    }
}
