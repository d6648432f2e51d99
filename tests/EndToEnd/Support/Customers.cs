using System.Collections.Concurrent;
using System.Text.Json;

namespace PsOrleans.Tests;

/// <summary>
/// Load that remembers every answer. Callers decide and reward on an agent of each model, and repeat what got no answer, at any
/// of the servers. Other callers do the same as <see cref="Shoppers"/>.
/// </summary>
internal sealed class Customers
{
    private const int Callers = 15;
    private const int CallersPerShop = 2;

    private static readonly TimeSpan MaxClockError = TimeSpan.FromSeconds(1);

    private readonly Api[] _servers;
    private readonly Account[] _accounts;
    private readonly Shoppers[] _shops;
    private readonly Task[] _callers;
    private readonly TimeSpan _pause;
    private readonly DateTimeOffset _start = DateTimeOffset.UtcNow;
    private volatile bool _stops;
    private int _faults;

    private Customers(Api[] servers, Account[] accounts, Shoppers[] shops, TimeSpan pause = default)
    {
        _pause = pause;
        _servers = servers;
        _accounts = accounts;
        _shops = shops;
        var plain = Enumerable.Range(0, Callers).Select(caller => Task.Run(() => Call(caller)));
        var shopping = Enumerable.Range(0, CallersPerShop * shops.Length).Select(caller => Task.Run(() =>
            shops[caller / CallersPerShop].Call(caller, (path, body) => Post(caller, path, body), () => _stops)));
        _callers = [.. plain, .. shopping];
    }

    public int Decisions => _accounts.Sum(account => account.Decisions.Count);

    public int Answers =>
        Decisions + _accounts.Sum(account => account.Rewards.Count) + _shops.Sum(shop => shop.Answers);

    private int[] Progress =>
        [.. _accounts.Select(account => account.Decisions.Count), .. _shops.Select(shop => shop.Answers)];

    public static async Task<Customers> Start(params Api[] servers)
    {
        Shoppers[] shops =
            [await Shoppers.Create(servers[0], windowsClose: true), await Shoppers.Create(servers[0], windowsClose: false)];
        return new Customers(servers, await OpenAccounts(servers[0], Agents.Models.Keys), shops);
    }

    /// <summary>Starts a light load that has context too. Each caller pauses for about so long before a request.</summary>
    public static async Task<Customers> StartWithContext(TimeSpan pause, params Api[] servers)
    {
        Shoppers[] shops =
        [
            await Shoppers.Create(servers[0], windowsClose: true),
            await Shoppers.Create(servers[0], windowsClose: false),
            await Shoppers.Create(servers[0], windowsClose: true, hasContext: true),
        ];
        return new Customers(servers, await OpenAccounts(servers[0], Agents.Models.Keys), shops, pause);
    }

    /// <summary>Starts only the load that the first release can take too.</summary>
    public static async Task<Customers> StartWithoutSubjects(IEnumerable<string> models, params Api[] servers) =>
        new(servers, await OpenAccounts(servers[0], models), shops: []);

    /// <summary>Waits until every agent has given so many more answers.</summary>
    public Task Served(int more)
    {
        var before = Progress;
        return Check.Eventually(async () =>
        {
            await (Array.Find(_callers, caller => caller.IsFaulted) ?? Task.CompletedTask);
            return Progress.Zip(before).All(each => each.First >= each.Second + more);
        });
    }

    /// <summary>Waits for the answers to the requests under way, and sends no more.</summary>
    public Task Stop()
    {
        _stops = true;
        return Task.WhenAll(_callers).WaitAsync(TimeSpan.FromMinutes(2));
    }

    /// <summary>Stops, and checks that the journals hold just what was answered, and that the beliefs follow from them.</summary>
    /// <param name="server">Any of the servers.</param>
    /// <param name="areBeliefsExact">False where they were converted from other arithmetic.</param>
    public async Task Audit(Api server, bool areBeliefsExact = true)
    {
        await Stop();
        foreach (var shop in _shops)
            await shop.Audit(server);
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
            Assert.All(log, row => Assert.InRange(
                DateTimeOffset.Parse(row[0], null), _start - MaxClockError, DateTimeOffset.UtcNow + MaxClockError));

            // A window with a default teaches only when it closes, also where the reward came.
            await Check.Eventually(() =>
                Task.FromResult(DateTimeOffset.UtcNow > DateTimeOffset.Parse(log[^1][0], null).AddSeconds(2)));
            var history = log.Select(row => (
                int.Parse(row[2], provider: null) - 1,
                row[5] == "rewarded" ? double.Parse(row[4], provider: null) : model == "logistic" ? 0 : (double?)null));
            var state = await server.Get(agent);
            if (areBeliefsExact)
                state.Holds(Agents.After(model, history));
            Assert.Equal(($"{log.Length}", $"{log.Count(row => row[5] == "rewarded")}"), (state["decisions"], state["rewards"]));
        }

        Assert.True(_faults == 0, $"Nothing was lost or doubled, but {_faults} requests got 500 and had to be repeated.");
    }

    private static Task<Account[]> OpenAccounts(Api server, IEnumerable<string> models) =>
        Task.WhenAll(models.Select(async model =>
    {
        var settings = model == "logistic" ? "rewardWindow: 2s, defaultReward: 0" : "rewardWindow: 2s";
        return new Account(model, await server.Create(Agents.Yaml(model, $"retention: 12h, {settings}")));
    }));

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

        Task<Answer> Send(string route, object body) => Post(caller, $"{account.Agent}/{route}", body);
    }

    private async Task<Answer> Post(int caller, string path, object body)
    {
        await Task.Delay(_pause * 2 * Random.Shared.NextDouble());
        for (var server = caller; ; server++)
        {
            var answer = await _servers[server % _servers.Length].Try("POST", path, body);
            if (answer is { Status: 500 })
                Interlocked.Increment(ref _faults);
            else if (answer is not null)
                return answer;
            await Task.Delay(_pause + TimeSpan.FromMilliseconds(50));
        }
    }

    private sealed record Account(string Model, string Agent)
    {
        public ConcurrentBag<Chosen> Decisions { get; } = [];

        public ConcurrentDictionary<string, (int Value, string Status)> Rewards { get; } = [];
    }
}
