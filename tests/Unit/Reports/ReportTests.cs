using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using PsOrleans.Reports;
using static PsOrleans.Tests.Make;

namespace PsOrleans.Tests;

public class ReportTests
{
    private const string Hostile = "=1+1 <script>&\"/../x";

    private static readonly Dictionary<string, string> Files = Render(
        Experiment(Durability with { Name = Hostile }, 20, 1, new Greedy { Name = "@cmd" }, new PredictiveSampling()) with
        {
            Name = Hostile,
        });

    [Fact]
    public void Names_stay_text_in_every_file()
    {
        Assert.DoesNotContain("<script>", Files["report.html"]);
        Assert.StartsWith("\"'=1+1 <script>&\"\"/../x\",'@cmd,maximize,20,1,", Files["summary.csv"].Split('\n')[1]);
        Assert.All(Files.Keys, path => Assert.Matches(@"^(plots/)?[\w.-]+$", path));
        var plot = XDocument.Parse(Files.First(file => file.Key.EndsWith("reward.svg", StringComparison.Ordinal)).Value);
        var texts = plot.Descendants().Where(node => node.Name.LocalName == "text").Select(node => node.Value.Trim()).ToHashSet();
        Assert.Superset(new HashSet<string> { Hostile, "Steps", "@cmd", "ps" }, texts);
    }

    [Fact]
    public void A_legend_names_every_policy()
    {
        Policy[] policies =
        [
            .. Enumerable.Range(1, 20)
                .Select(steps => new PredictiveSampling { Name = $"a rather long name, {steps}.", Lookahead = steps }),
        ];
        var plot = Render(Experiment(Durability, 5, 2, policies) with { Measures = [Measure.Reward] })["plots/01-ar1-reward.svg"];
        Assert.All(policies, policy => Assert.Contains(policy.Name!, plot));
    }

    [Fact]
    public void One_trial_has_no_standard_error()
    {
        var reward = JsonElement.Parse(Files["result.json"]).GetProperty("cells")[0].GetProperty("reward");
        Assert.Equal(JsonValueKind.Null, reward.GetProperty("se").ValueKind);
        Assert.DoesNotContain("NaN", Files["summary.csv"] + Files["curves.csv"]);
    }

    [Fact]
    public void A_policy_has_its_colour_in_every_plot() => Assert.All(
        Files.Where(file => file.Key.EndsWith(".svg", StringComparison.Ordinal)), plot => Assert.Contains("#0072B2", plot.Value));

    [Theory]
    [InlineData(0.19482, 0.0004, "0.1948 ± 0.0008")]
    [InlineData(1234.56, 11, "1235 ± 22")]
    [InlineData(-0.00001, 0.002, "0.000 ± 0.004")]
    [InlineData(0.5, double.NaN, "0.5000")]
    public void Numbers_are_rounded_to_their_interval(double mean, double se, string expected) =>
        Assert.Equal([expected], Numbers.Column([new Estimate(mean, se)], standardErrors: 2));

    [Theory]
    [InlineData(2, 12.706)]
    [InlineData(11, 2.228)]
    [InlineData(1001, 1.962)]
    public void Intervals_follow_Students_t(long trials, double reach) => Assert.Equal(reach, Estimate.Reach95(trials), 1e-3);

    private static Dictionary<string, string> Render(Experiment experiment) =>
        new ExperimentReport(experiment.Run(), new RunCost(1, 1, 1)).Files(threads: 1).ToDictionary(file => file.Path, file =>
        {
            using var bytes = new MemoryStream();
            file.Write(bytes);
            return Encoding.UTF8.GetString(bytes.ToArray());
        });
}
