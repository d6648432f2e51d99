using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

/// <summary>Checks the fixtures format-1 and format-2, which hold a smaller sample and fewer answers.</summary>
internal static class EarlyFixtureCheck
{
    private const int RecordedLogRows = 13;

    public static async Task Verify(Served served, JsonNode answers)
    {
        var api = served.Api with { Key = (string)answers["key"]! };
        Assert.Equal("50", (await served.Api.Get("/v1/tenants/default")).Json["quotas"]!["agents"]!.ToString());
        foreach (var (name, expected) in answers["agents"]!.AsObject())
            await VerifyAgent(api, name, expected!);

        // The backlog settles from the journal into the belief of the whole history.
        served.Clock.Advance(TimeSpan.FromHours(1));
        var history = (await api.Log("ar1-decisions")).Select(row =>
            (int.Parse(row[2], provider: null) - 1, row[4] == "" ? null : (double?)double.Parse(row[4], provider: null)));
        (await api.Get("ar1-decisions")).Holds(Agents.After("ar1", history.Prepend((0, 1))));

        await VerifyRuns(served, answers);
    }

    private static async Task VerifyAgent(Api api, string name, JsonNode expected)
    {
        var state = await api.Get(name);
        Assert.All(["decisions", "rewards", "observations"], count => Assert.Equal($"{expected["state"]![count]}", state[count]));

        // Auto had other arithmetic. Its beliefs are carried over, so each mean stays within the sd that it had.
        if (name.StartsWith("auto-", StringComparison.Ordinal))
        {
            foreach (var (index, arm) in expected["state"]!["arms"]!.AsArray().Index())
                Assert.Equal((double)arm!["mean"]!, state.Arms("mean")[index], (double)arm["sd"]!);
        }
        else
        {
            VerifyFigures(expected["state"]!, state);
        }

        var recorded = $"{expected["log"]}".TrimEnd('\n').Split('\n').Skip(1);
        var rows = await ReleasedLog.Read(api, name);
        Assert.Equal(recorded, rows.Take(RecordedLogRows).Select(row => string.Join(',', row)));
        Assert.Equal("duplicate", await api.Reward(name, "3", 1));
        Assert.Equal("accepted", await api.Reward(name, "4", 1));
        Assert.Equal(200, (await api.Get($"/?agent={name}")).Status);
    }

    private static void VerifyFigures(JsonNode expected, Answer state)
    {
        foreach (var figure in new[] { "mean", "sd", "durableSd" })
        {
            var values = expected["arms"]!.AsArray().Select(arm => (double)arm![figure]!);
            Assert.Equal(values, state.Arms(figure), (a, b) => Math.Abs(a - b) < 1e-9);
        }
    }

    private static async Task VerifyRuns(Served served, JsonNode answers)
    {
        var client = SampleRuns.Client(served);
        var cells = answers["cells"]!.AsArray().Select(cell => (double)cell!);
        Assert.Equal(cells, (await client.FindAsync("finished")).Regret.Select(curve => curve.Means[^1]));

        // The first cell believes auto, which had other arithmetic. So this is a new run, whose other cells are the same.
        var again = await client.RunAsync(SampleRuns.Finished);
        Assert.Equal(cells.Skip(1), again.Result.Cells.Skip(1).Select(cell => cell.Regret!.Dynamic!.Value.Mean));

        // This one goes on with no client's help, from its stored description and table.
        Assert.Equal((double)answers["steps"]!, (await SampleRuns.Resume(served, "cancelled")).Progress.ResumedSteps);
    }
}
