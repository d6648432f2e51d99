namespace PsOrleans.Tests;

public sealed class WrongClockTests
{
    [Fact]
    public async Task A_day_ahead_deletes_and_closes_nothing_even_over_a_restart()
    {
        using var folder = new Folder();
        using var clock = new WrongClock();
        using var server = await new ServerProcess(folder, $"{clock.Variables} serve").Start();
        var api = server.Api;
        var start = DateTimeOffset.UtcNow.AddSeconds(-1);
        var shop = await api.Create("{ arms: [a, b], clock: wall, rewardWindow: 1h, sticky: 1h, retention: 12h }");
        var quick = await api.Create("{ arms: [a], rewardWindow: 1s, defaultReward: 0, retention: 12h }");
        var kept = await api.Decide(shop, new { subject = "ann" });
        await api.Decide(quick);

        await clock.Set("+1d");
        await api.Decide(quick);
        Assert.Equal(kept, await api.Decide(shop, new { subject = "ann" }));
        await server.Start();
        await api.Decide(quick);
        Assert.Equal("accepted", await api.Reward(shop, kept.Id, 1));

        await clock.Set("+0");
        await api.Decide(quick);
        await Check.Eventually(async () => (await api.Get($"{quick}/results")).Arms("settled") is [4]);
        var log = await api.Log(quick);
        Assert.Equal(4, log.Length);
        Assert.All(log, row => Assert.InRange(DateTimeOffset.Parse(row[0], null), start, DateTimeOffset.UtcNow));
        Assert.Contains("clock has jumped by +86400 s", (await server.Drain()).Errors);
    }
}
