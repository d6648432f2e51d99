using System.Text.Json.Nodes;
using PsOrleans.Contracts;
using PsOrleans.Data;

namespace PsOrleans.Tests;

public sealed class ServedLogTests(Served served) : IClassFixture<Served>
{
    [Fact]
    public async Task Evaluate_and_fit_read_a_served_log_whose_names_need_escaping()
    {
        var api = served.Api;
        string[] arms = ["=1+1", "a,\"b\"|c", "日本語"];
        await api.Put("names", new { arms, policy = "random", seed = 1 });
        string[] texts =
            ["=1+1", "+A1", "-2-2", "@SUM(A1)", "a,b", "a;=b|c", "\"quoted\"", "'=1", "مرحبا 日本語", "2030-01-01 "];
        var subjects = Enumerable.Range(0, 30).Select(i => $"{texts[i % texts.Length]}{i}").ToList();
        foreach (var (i, subject) in subjects.Index())
        {
            var context = new Dictionary<string, string> { [subject] = "line\r\n=break\t," };
            var decision = await api.Decide("names", new { id = $"@{i}", subject, context });
            await api.Reward("names", decision.Id, i % 2);
            served.Clock.Advance(TimeSpan.FromSeconds(1));
        }

        served.Folder.Write("log.csv", (await api.Get("names/log")).Text);
        using (var sheet = new Sheet(served.Folder["log.csv"], new ReadOptions(DataUse.Fit), Assert.Fail))
        {
            foreach (var subject in subjects)
            {
                Assert.True(sheet.Read());
                Assert.All(sheet.Columns, column => Assert.DoesNotMatch("^[=+@-]", sheet[column]));
                Assert.Equal(subject, CsvText.StripApostrophe(sheet[sheet.Find("subject")]));
                Assert.Equal("line\r\n=break\t,", (string?)JsonNode.Parse(sheet[sheet.Find("context")])![subject]);
            }
        }

        var evaluated = (await Command.Run(served.Folder, "evaluate log.csv --policy random --json")).Json;
        Assert.Equal(0.5, evaluated.GetProperty("policies")[0].GetProperty("ips").GetProperty("mean").GetDouble(), 1e-12);
        var fitted = (await Command.Run(served.Folder, "fit log.csv --json")).Json.GetProperty("description");
        Assert.Equal(arms, (await api.Put("fitted", fitted)).Json["arms"]!.AsArray().Select(arm => (string?)arm!["name"]));
    }

    // Exactly one decision in ten converts at once. Two thirds of the windows are still open, so all the rewards average 0.25.
    [Fact]
    public async Task Evaluate_and_fit_leave_out_unfinished_windows_in_new_logs_and_old()
    {
        const int PerBatch = 1000;
        var name = await served.Api.Create("{ arms: [a], defaultReward: 0, rewardWindow: 1h }");
        var agent = await served.Grain(name);
        foreach (var minutes in new[] { 60, 1, 1 })
        {
            await Task.WhenAll(Enumerable.Range(0, PerBatch).Select(_ => agent.Decide(new(), null)));
            var converted = (await served.Api.Log(name))[^PerBatch..].Where((_, index) => index % 10 == 9);
            await agent.Reward([.. converted.Select(row => new Reward { Decision = row[1], Value = 1 })], null);
            served.Clock.Advance(TimeSpan.FromMinutes(minutes));
        }

        var lines = (await served.Api.Get($"{name}/log")).Text.Split('\n');
        served.Folder.Write("new.csv", string.Join('\n', lines));
        served.Folder.Write("old.csv", string.Join('\n', lines.Select(line => string.Join(',', line.Split(',').Take(8)))));

        var evaluated = await Command.Run(served.Folder, "evaluate new.csv --policy random --json");
        Assert.Contains("left out 2,000 decisions", evaluated.Errors);
        Assert.Equal(0.1, evaluated.Json.GetProperty("logged").GetProperty("mean").GetDouble(), 1e-12);

        var fitted = await Command.Run(served.Folder, "fit old.csv --json");
        Assert.Contains("left out 2,000 decisions", fitted.Errors);
        Assert.Equal(0.1, fitted.Json.GetProperty("description").GetProperty("arms")[0].GetProperty("mean").GetDouble(), 1e-6);
        Assert.Equal("noDrift", fitted.Json.GetProperty("arms")[0].GetProperty("verdict").GetString());
    }
}
