using PsOrleans.Bandits;

namespace PsOrleans.Reports;

internal sealed class ComparisonPart : Part
{
    private static readonly string[] Adaptive = ["d-ucb", "sw-ucb", "rexp3"];
    private static readonly string[] Rivals = ["naive-ts", .. Adaptive];
    private static readonly Figure SecondArm = Figure.Share("2");

    public override string Name => "comparison";

    public override string Title => "Against other algorithms";

    public override string Introduction =>
        "The paper's four rivals are naive-ts, d-ucb, sw-ucb and rexp3; ts and greedy are shown too. In the asymmetric bandit, "
        + "arm 1 is better on average and forgets at once, while arm 2 drifts slowly. The last two plots follow one path of its "
        + "means.";

    public override IReadOnlyList<string> Experiments => ["comparison", "one-path"];

    public override IEnumerable<Chart> Charts(IReadOnlyList<Study> studies)
    {
        foreach (var standing in studies[0].Standings)
        {
            foreach (var figure in (Figure[])[Figure.Reward, SecondArm, Figure.Exploration])
                yield return studies[0].Charts.OverTime($"comparison-{standing.Environment}-{figure.Measure}", standing, figure);
        }

        var (study, path) = (studies[1], Path(studies[1]));
        Trace Arm(int arm, string colour) =>
            new($"arm {arm + 1}", new Pen(colour), [.. path.Select((means, step) => (step + 1.0, means[arm], 0.0))]);
        var level = new Trace(
            "arm 1's average",
            new Pen("#000000", Dashes: 1),
            [(1, Level(study), 0), (path.Count, Level(study), 0)]);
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
                .. study.Standings[0]
                    .Cells.Select(cell =>
                        ExperimentCharts.Recent(cell.Policy, study.Palette[cell.Policy], SecondArm.CurveOf(cell)!)),
            ]);
    }

    public override IEnumerable<Claim> Claims(IReadOnlyList<Study> studies)
    {
        var (both, trials) = (studies[0], studies[0].Trials);
        var (even, uneven) = (both.Standings[0], both.Standings[1]);
        IEnumerable<Margin> Least(Standing standing, Figure figure, string policy, IEnumerable<string> others) =>
            others.Select(other =>
                Margin.Between(
                    $"{other} − {policy} =",
                    figure.Of(standing[other])!.Value,
                    figure.Of(standing[policy])!.Value,
                    trials));
        IEnumerable<Margin> Leads(Standing standing) =>
            Rivals.Select(rival => Margin.Lead(both.Result, standing.Environment, "ps", rival));

        yield return Claim.Above("symmetric-reward", "With symmetric arms, ps earns more than the four rivals.", Leads(even));
        yield return Claim.Above(
            "symmetric-majority",
            "With symmetric arms, at least two of the three adaptive rivals earn more than naive-ts.",
            Adaptive.Select(rival => Margin.Lead(both.Result, even.Environment, rival, "naive-ts"))
                .OrderByDescending(lead => lead.Mean)
                .Take(2));
        yield return Claim.NotBelow(
            "symmetric-share",
            "With symmetric arms, each plays both arms equally.",
            Rivals.Append("ps")
                .Select(policy => Margin.Over(0.5, $"{policy} gives arm 2", SecondArm.Of(even[policy])!.Value, trials))
                .Select(margin => margin with { Mean = -Math.Abs(margin.Mean) }));
        yield return Claim.Above(
            "symmetric-exploration",
            "With symmetric arms, ps explores less than the four rivals.",
            Least(even, Figure.Exploration, "ps", Rivals));
        yield return Claim.Above("asymmetric-reward", "With asymmetric arms, ps earns more than the four rivals.", Leads(uneven));
        yield return Claim.Above(
            "asymmetric-exploration",
            "With asymmetric arms, ps explores less than the adaptive rivals.",
            Least(uneven, Figure.Exploration, "ps", Adaptive));
        yield return Claim.Above(
            "asymmetric-naive",
            "With asymmetric arms, naive-ts explores the least.",
            Least(uneven, Figure.Exploration, "naive-ts", Adaptive.Append("ps")));
        yield return Claim.Above(
            "asymmetric-share",
            "With asymmetric arms, ps plays arm 2 less than the adaptive rivals.",
            Least(uneven, SecondArm, "ps", Adaptive));
        yield return Claim.Above(
            "asymmetric-naive-share",
            "With asymmetric arms, naive-ts all but stops playing arm 2: under 0.05 of the last 10 steps.",
            [Margin.Under(0.05, "its share is", Share(Last(SecondArm.CurveOf(uneven["naive-ts"])!), trials), trials)]);
        yield return Claim.Above(
            "path-ps",
            "On one path, ps plays arm 2 more while its mean is high.",
            [Response(studies[1], "ps")]);
        yield return Claim.Above(
            "path-rivals",
            "On one path, the adaptive rivals' share of arm 2 does not follow its mean, to within 0.1.",
            Adaptive.Select(rival => Response(studies[1], rival))
                .Select(margin => margin with { Mean = 0.1 - Math.Abs(margin.Mean) }));
    }

    private static double Last(Curve curve) => curve.Recent(curve.Steps.Count - 1);

    // A share lies between 0 and 1 in every trial, so its variance is at most that of a coin.
    private static Estimate Share(double mean, long trials) => new(mean, Math.Sqrt(Math.Max(0, mean * (1 - mean)) / trials));

    private static double Level(Study study) => ((Ar1Model)study.Experiment.Environments[0]).Arms[0].Mean;

    private static Margin Response(Study study, string policy)
    {
        var (curve, path) = (SecondArm.CurveOf(study.Standings[0][policy])!, Path(study));
        var shares = Enumerable.Range(0, curve.Steps.Count)
            .ToLookup(point => path[(int)curve.Steps[point] - 1][1] > Level(study), curve.Recent);
        return Margin.Between(
            $"{policy}'s share while arm 2 is above {Level(study)}, less its share otherwise, is",
            Share(shares[true].Average(), study.Trials),
            Share(shares[false].Average(), study.Trials),
            study.Trials);
    }

    private static List<double[]> Path(Study study)
    {
        var plan = new Plan(study.Experiment).Environments[0];
        var world = new World(plan);
        world.Start(trial: 0);
        List<double[]> path = [];
        while (path.Count < plan.Horizon)
        {
            world.Advance();
            path.Add(world.Environment.Means.ToArray());
        }

        return path;
    }
}
