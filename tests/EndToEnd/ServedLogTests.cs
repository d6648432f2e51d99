namespace PsOrleans.Tests;

public sealed class ServedLogTests(Served served) : IClassFixture<Served>
{
    [Fact]
    public async Task Evaluate_and_fit_read_a_served_log_whose_names_need_escaping()
    {
        var api = served.Api;
        string[] arms = ["=1+1", "a,\"b\"|c", "日本語"];
        await api.Put("names", new { arms, policy = "random", seed = 1 });
        for (var i = 0; i < 30; i++)
        {
            var decision = await api.Decide("names", new { id = $"@{i}" });
            await api.Reward("names", decision.Id, i % 2);
            served.Clock.Advance(TimeSpan.FromSeconds(1));
        }

        served.Folder.Write("log.csv", (await api.Get("names/log")).Text);
        var evaluated = (await Command.Run(served.Folder, "evaluate log.csv --policy random --json")).Json;
        Assert.Equal(0.5, evaluated.GetProperty("policies")[0].GetProperty("ips").GetProperty("mean").GetDouble(), 1e-12);
        var fitted = (await Command.Run(served.Folder, "fit log.csv --json")).Json.GetProperty("description");
        Assert.Equal(arms, (await api.Put("fitted", fitted)).Json["arms"]!.AsArray().Select(arm => (string?)arm!["name"]));
    }
}
