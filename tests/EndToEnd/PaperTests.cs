namespace PsOrleans.Tests;

public sealed class PaperTests : IDisposable
{
    private const string Page = "docs/reference/paper.md";

    private static readonly string[] ManualLines =
        [.. Shell.Blocks(Page, "sh").Single().Trim().Split('\n').Select(line => Manual.CommandLine(line.Split('#')[0]))];

    private readonly Folder _folder = new();

    [Fact]
    public async Task Claims_are_computed_from_the_run_and_each_experiment_can_be_run_again_from_its_file()
    {
        var outcome = await Command.Run(_folder, $"{ManualLines[0]} --json --trials 30 --out out");
        ShownJson.AssertKeysOf(outcome.Output, Shell.Blocks(Page, "json").Single());
        var claims = outcome.Json.GetProperty("claims")
            .EnumerateArray()
            .ToDictionary(claim => claim.GetProperty("id").GetString()!);
        bool Holds(string id) => claims[id].GetProperty("holds").GetBoolean();
        Assert.All(["coins-ps", "theorem-2", "stationary", "bound-beats-ts", "symmetric-reward"], id =>
            Assert.True(Holds(id), id));

        // Thirty trials cannot separate the curves at every step.
        Assert.False(Holds("ar1-over-time"));
        Assert.Contains("stroke-dasharray", _folder.Read("out/plots/bounds.svg"));
        Assert.Contains("Where greedy wins", _folder.Read("out/report.html"));

        var again = await Command.Run(_folder, "run out/lower-bound/lower-bound.yaml --json --trials 30");
        Assert.Equal(new Outcome(0, _folder.Read("out/lower-bound/result.json"), "").Cells, again.Cells);
    }

    [Fact]
    public async Task Parts_run_alone_and_an_unknown_one_is_refused()
    {
        Assert.Matches(@"hold: \d+ of 12\.", (await Command.Run(_folder, $"{ManualLines[1]} --trials 2")).Output);
        var outcome = await Command.Run(_folder, "paper coin");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("Did you mean 'coins'?", outcome.Errors);
    }

    public void Dispose() => _folder.Dispose();
}
