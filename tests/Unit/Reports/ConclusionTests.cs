using System.Text;
using System.Text.Json.Nodes;
using PsOrleans.Reports;

namespace PsOrleans.Tests;

public class ConclusionTests
{
    private static readonly Campaign Overtaken = new(2, 30, 200_000, (arm, day) => arm == 0 ? 0.02 : day < 14 ? 0.01 : 0.04);

    [Fact]
    public void A_change_is_told_in_the_files_names_units_and_dates()
    {
        var conclusion = $"{Fit(Overtaken.Totals(seed: 1)).Conclusion}";
        Assert.Matches(@"it averages [34]\.\d\d%, against [12]\.\d\d% for A", conclusion);
        Assert.StartsWith("B is the best arm for clicks since 15 Mar 2024:", conclusion);
        Assert.Contains("The best arm changed: A led until about 14 Mar 2024.", conclusion);
        Assert.Matches(@"for an even split: \d\d% more, or about [\d,]+ more clicks in 6,000,0\d\d visitors", conclusion);
    }

    [Fact]
    public void Equal_arms_get_no_winner_and_no_gain()
    {
        var conclusion = $"{Fit(new Campaign(3, 20, 5000, (_, _) => 0.02).Totals(seed: 1)).Conclusion}";
        Assert.StartsWith("The data cannot tell which arm is best", conclusion);
        Assert.Contains("for an even split, a difference that may be chance.", conclusion);
    }

    [Fact]
    public void Averages_that_mislead_are_explained()
    {
        var campaign = new Campaign(2, 28, 50_000, (arm, day) => Campaign.Week(day) * (arm == 0 ? 0.02 : 0.024));
        var conclusion = $"{Fit((campaign with { Split = Campaign.FirstAtWeekends }).Totals(seed: 1)).Conclusion}";
        Assert.StartsWith("B is the best arm", conclusion);
        Assert.Contains("mislead, since A had more of its visitors when all arms did well", conclusion);
    }

    [Fact]
    public void A_log_in_no_order_claims_no_drift_and_no_change()
    {
        var json = Json(Fit((Overtaken with { Visitors = 1000 }).Log(seed: 1) with { IsUnordered = true }).WriteJson);
        Assert.All(json["arms"]!.AsArray(), arm => Assert.Equal("tooFew", (string?)arm!["verdict"]));
        Assert.Contains("cannot show whether that changed", (string?)json["conclusion"]);
    }

    [Fact]
    public void An_average_weighs_each_total_by_its_count()
    {
        var history = Overtaken.Totals(seed: 1);
        var totals = history.Samples.Where(sample => sample.Arm == 1).Select(sample => sample.Rewards).ToList();
        var arm = Json(Fit(history).WriteJson)["arms"]![1]!;
        Assert.Equal(totals.Sum(total => total.Count), (double)arm["observations"]!);
        var clicks = totals.Sum(total => total.Count * total.Mean);
        Assert.Equal(clicks / totals.Sum(total => total.Count), (double)arm["average"]!, 1e-12);
    }

    [Fact]
    public void The_page_opens_with_the_conclusion_and_plots_dates()
    {
        var report = Fit(Overtaken.Totals(seed: 1));
        var files = report.Files([]).ToDictionary(file => file.Path, file => Text(file.Write));
        Assert.Contains($"</h1>\n<div class='conclusion'><p>{report.Conclusion.Paragraphs[0]}</p>", files["report.html"]);
        Assert.Contains("11 Mar", files["plots/arms.svg"]);
    }

    [Theory]
    [InlineData("2024-03-01", "2024-03-01T10:00", "1 Mar,03:00,06:00,09:00")]
    [InlineData("2024-03-01", "2024-03-28", "4 Mar,11 Mar,18 Mar,25 Mar")]
    [InlineData("2023-11-20", "2024-09-01", "Jan 2024,Apr 2024,Jul 2024")]
    [InlineData("1961-01-01", "1978-12-31", "1965,1970,1975")]
    public void Ticks_fall_on_round_dates(string from, string to, string labels)
    {
        static double Seconds(string date) => (DateTime.Parse(date, provider: null) - DateTime.UnixEpoch).TotalSeconds;
        Assert.Equal(labels.Split(','), DateTicks.Between(Seconds(from), Seconds(to), maxTicks: 4).Select(tick => tick.Label));
    }

    [Theory]
    [InlineData(0.3, "Personalising would pay")]
    [InlineData(0, "The log shows no gain from personalising")]
    public void An_evaluation_says_whether_context_is_worth_using(double effect, string verdict)
    {
        const int Rows = 1500;
        var rng = new Rng(1);
        int[] arms = [.. Enumerable.Range(0, Rows).Select(_ => rng.Next(2))];
        double[] rewards = [.. arms.Select((arm, row) => rng.NextBernoulli(0.2 + (arm == row % 2 ? effect : 0)))];
        JsonObject?[] contexts = [.. arms.Select((_, row) => new JsonObject { ["device"] = row % 2 == 0 ? "phone" : "desk" })];
        var log = new PlayLog(["A", "B"], arms, rewards, Enumerable.Repeat(0.5, Rows).ToArray())
        {
            Contexts = ContextTable.Encode(["A", "B"], contexts, null),
        };

        var policies = Personalising.WithPlainPolicies([new PredictiveSampling(), new UniformRandom()], true, arms: 2);
        var evaluation = LogEvaluation.Of(log, policies, Goal.Maximize, seed: 1);
        var report = new EvaluationReport(new RewardHistory(log).Analyse(), evaluation, policies);
        Assert.Contains(verdict, $"{report.Conclusion}");
        Assert.NotNull(Json(report.WriteJson)["policies"]![0]!["dr"]!["se"]);
    }

    private static FitReport Fit(RewardHistory history)
    {
        var analysis = history.Analyse();
        return new FitReport(analysis, DriftFit.Of(analysis.Comparison.Totals), DateTimeOffset.MaxValue);
    }

    private static JsonNode Json(Action<Stream> write) => JsonNode.Parse(Text(write))!;

    private static string Text(Action<Stream> write)
    {
        using var bytes = new MemoryStream();
        write(bytes);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
