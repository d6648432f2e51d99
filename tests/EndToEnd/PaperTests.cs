namespace PsOrleans.Tests;

public sealed class PaperTests : IDisposable
{
    private readonly Folder _folder = new();

    [Fact]
    public async Task Claims_are_computed_from_the_run_and_each_experiment_can_be_run_again_from_its_file()
    {
        var outcome = await Command.Run(_folder, "paper --json --trials 30 --out out");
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
    public async Task A_part_runs_alone_and_an_unknown_one_is_refused()
    {
        Assert.Contains("hold: 1 of 1", (await Command.Run(_folder, "paper stationary --trials 5")).Output);
        var outcome = await Command.Run(_folder, "paper coin");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("Did you mean 'coins'?", outcome.Errors);
    }

    public void Dispose() => _folder.Dispose();
}
