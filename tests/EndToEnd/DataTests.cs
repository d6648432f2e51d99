namespace PsOrleans.Tests;

/// <summary>The commands that start from a user's file.</summary>
public sealed class DataTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public async Task Replay_compares_the_usual_policies_with_the_best_fixed_arm_and_plots_their_choices()
    {
        _folder.Write(
            "ms.csv",
            "=slow;fast;rare\n"
                + string.Concat(Enumerable.Range(0, 200).Select(row => $"90,5;{20 + (row % 3)};{(row == 0 ? "1" : "")}\n")));
        var cells = (await Command.Run(_folder, "replay ms.csv --minimize --json --trials 20"))
            .Json.GetProperty("cells")
            .EnumerateArray()
            .ToDictionary(cell => cell.GetProperty("policy").GetString()!);
        Assert.Equal(["pucb", "ps", "ts", "greedy", "random", "best-fixed"], cells.Keys);
        Assert.Equal("fast", cells["best-fixed"].GetProperty("parameters").GetProperty("arm").GetString());
        Assert.InRange(cells["pucb"].GetProperty("reward").GetProperty("mean").GetDouble(), 20, 26);
        Assert.Contains("fast", _folder.Read("results/ms/plots/choices-01-pucb.svg"));
        Assert.Contains(",'=slow,", _folder.Read("results/ms/curves.csv"));
    }

    [Fact]
    public async Task Fit_gives_half_lives_in_steps_and_seconds_and_an_experiment_that_runs()
    {
        var environment = Make.Ar1(Make.Arm(0.9, noise: 0.5), Make.Arm(1)).CreateEnvironment();
        var rng = new Rng(1);
        environment.Start(rng);
        _folder.Write("log.csv", "timestamp,arm,reward\n" + string.Concat(Enumerable.Range(0, 8000).Select(row =>
        {
            environment.Advance(rng);
            var arm = rng.Next(2);
            return $"{1_700_000_000 + (60 * row)},{(arm == 0 ? "\"a: \"\"#1\"\"\"" : "no")},{environment.Reward(arm, rng)}\n";
        })));

        var arms = (await Command.Run(_folder, "fit log.csv --json --out out")).Json.GetProperty("arms");
        var steps = arms[0].GetProperty("halfLife").GetProperty("estimate").GetDouble();
        Assert.Equal(6.6, steps, 1.5);
        Assert.Equal(60 * steps, arms[0].GetProperty("halfLifeSeconds").GetProperty("estimate").GetDouble(), 1e-9);
        Assert.Equal(
            ("noDrift", "null"),
            (arms[1].GetProperty("verdict").GetString(), arms[1].GetProperty("halfLife").GetRawText()));

        var shares = (await Command.Run(_folder, "run out/experiment.yaml --json --trials 2"))
            .Json.GetProperty("cells")[0]
            .GetProperty("share");
        Assert.Equal(["a: \"#1\"", "no"], shares.EnumerateObject().Select(share => share.Name));
    }

    [Fact]
    public async Task Evaluate_prints_estimates_and_says_where_it_has_none()
    {
        _folder.Write("log.csv", "arm,reward,probability\n" + string.Concat(Enumerable.Repeat("A,1,1\nA,0,1\n", 50)));
        var outcome = await Command.Run(_folder, "evaluate log.csv --policy random --policy {\"kind\":\"fixed\",\"arm\":\"B\"}");
        Assert.False(Directory.Exists(_folder["results"]));
        Assert.Matches(@"random +0\.50 ± 0\.10 .*\nfixed +no overlap", outcome.Output);
        Assert.Contains("No overlap", outcome.Errors);

        await Command.Run(_folder, "evaluate log.csv --policy random --out report");
        Assert.Contains("A is the only arm", _folder.Read("report/report.html"));

        var refused = await Command.Run(_folder, "evaluate log.csv --policy sw-ucb");
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("--policy: 'window' is missing", refused.Errors);
    }

    [Fact]
    public async Task Replay_plays_billions_of_visitors_by_their_periods()
    {
        var days = Enumerable.Range(1, 10)
            .Select(day => $"2024-03-{day:00},A,180000000,3600000\n2024-03-{day:00},B,20000000,800000\n");
        _folder.Write("daily.csv", $"date,variant,impressions,clicks\n{string.Concat(days)}");
        var result = (await Command.Run(_folder, "replay daily.csv --json --trials 5 --policy ps --policy random")).Json;

        var rewards = result.GetProperty("cells").EnumerateArray().Select(cell => cell.GetProperty("reward").GetProperty("mean"));
        double[] expected = [(0.1 * 0.03) + (0.9 * 0.04), 0.03];
        Assert.Equal(expected, rewards.Select(mean => mean.GetDouble()), (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal("totals", result.GetProperty("input").GetProperty("shape").GetString());
        Assert.StartsWith("B is the best arm for clicks", result.GetProperty("conclusion").GetString());
    }

    public void Dispose() => _folder.Dispose();
}
