using System.Collections.Concurrent;
using System.Text.Json;

namespace PsOrleans.Tests;

/// <summary>
/// Load that remembers every answer. Callers decide and reward on an agent of each model, and repeat what got no answer, at any
/// of the servers.
/// </summary>
internal sealed class Customers
{
    private const int Callers = 15;

    private readonly Api[] _servers;
    private readonly Account[] _accounts;
    private readonly Task _calling;
    private volatile bool _stops;

    private Customers(Api[] servers, Account[] accounts)
    {
        _servers = servers;
        _accounts = accounts;
        _calling = Task.WhenAll(Enumerable.Range(0, Callers).Select(caller => Task.Run(() => Call(caller))));
    }

    public int Decisions => _accounts.Sum(account => account.Decisions.Count);

    public static async Task<Customers> Start(params Api[] servers) =>
        new(servers, await Task.WhenAll(Agents.Models.Keys.Select(async model =>
        new Account(model, await servers[0].Create(
            Agents.Yaml(model, $"rewardWindow: 2s{(model == "logistic" ? ", defaultReward: 0" : "")}"))))));

    /// <summary>Waits until every agent has answered so many more decisions.</summary>
    public Task Served(int more)
    {
        var before = Array.ConvertAll(_accounts, account => account.Decisions.Count);
        return Check.Eventually(async () =>
        {
            await (_calling.IsFaulted ? _calling : Task.CompletedTask);
            return _accounts.Zip(before).All(each => each.First.Decisions.Count >= each.Second + more);
        });
    }

    /// <summary>Waits for the answers to the requests under way, and sends no more.</summary>
    public Task Stop()
    {
        _stops = true;
        return _calling.WaitAsync(TimeSpan.FromMinutes(2));
    }

    /// <summary>Stops, and checks that the journals hold just what was answered, and that the beliefs follow from them.</summary>
    public async Task Audit(Api server)
    {
        await Stop();
        foreach (var (model, agent, decisions, rewards) in
            _accounts.Select(each => (each.Model, each.Agent, each.Decisions, each.Rewards)))
        {
            string[][] log = [];
            await Check.Eventually(async () =>
            {
                log = await server.Log(agent);
                return log.All(row => row[5] != "open");
            });
            Assert.Equal(
                decisions.OrderBy(decision => decision.Id),
                log.Select(row => new Chosen(row[1], row[2], double.Parse(row[3], provider: null)))
                    .OrderBy(decision => decision.Id));
            Assert.Equal(
                rewards.Select(reward => $"{reward.Key} {reward.Value.Value}").Order(),
                log.Where(row => row[5] is "rewarded" or "late").Select(row => $"{row[1]} {row[4]}").Order());
            Assert.All(log.Where(row => row[5] == "late"), row => Assert.NotEqual("accepted", rewards[row[1]].Status));

            // A window with a default teaches only when it closes, also where the reward came.
            await Check.Eventually(() =>
                Task.FromResult(DateTimeOffset.UtcNow > DateTimeOffset.Parse(log[^1][0], null).AddSeconds(2)));
            var history = log.Select(row => (
                int.Parse(row[2], provider: null) - 1,
                row[5] == "rewarded" ? double.Parse(row[4], provider: null) : model == "logistic" ? 0 : (double?)null));
            var state = await server.Get(agent);
            state.Holds(Agents.After(model, history));
            Assert.Equal(($"{log.Length}", $"{log.Count(row => row[5] == "rewarded")}"), (state["decisions"], state["rewards"]));
        }
    }

    private async Task Call(int caller)
    {
        var account = _accounts[caller % _accounts.Length];
        var random = new Random(caller);
        var open = new List<string>();
        for (var count = 0; !_stops; count++)
        {
            var decision = (await Send("decisions", new { id = $"{caller}-{count}" }))
                .Json.Deserialize<Chosen>(JsonSerializerOptions.Web)!;
            account.Decisions.Add(decision);
            if (random.Next(10) > 0)
                open.Insert(random.Next(open.Count + 1), decision.Id);
            if (open.Count < 5)
                continue;
            var value = random.Next(2);
            account.Rewards[open[0]] = (value, (await Send("rewards", new { decision = open[0], value }))["status"]);
            open.RemoveAt(0);
        }

        async Task<Answer> Send(string route, object body)
        {
            for (var server = caller; ; server++)
            {
                if (await _servers[server % _servers.Length].Try("POST", $"{account.Agent}/{route}", body) is { } answer)
                    return answer;
                await Task.Delay(50);
            }
        }
    }

    private sealed record Account(string Model, string Agent)
    {
        public ConcurrentBag<Chosen> Decisions { get; } = [];

        public ConcurrentDictionary<string, (int Value, string Status)> Rewards { get; } = [];
    }
}
