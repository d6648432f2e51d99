using System.Collections.Concurrent;
using System.Text.Json;

namespace PsOrleans.Tests;

/// <summary>
/// Load on one agent with subjects and summed rewards, which remembers every answer. A subject's purchases are worth 1, 10 and
/// 100, so each digit of its logged sum says how often one of them counted.
/// </summary>
internal sealed class Shoppers
{
    private const int OpenSubjects = 5;
    private const int RewardsPerRequest = 2000;

    private static readonly int[] Prices = [1, 10, 100];

    private readonly string _agent;
    private readonly bool _windowsClose;
    private readonly bool _hasContext;
    private readonly ConcurrentDictionary<string, Chosen> _decisions = [];
    private readonly ConcurrentBag<Purchase> _purchases = [];

    private Shoppers(string agent, bool windowsClose, bool hasContext)
    {
        _agent = agent;
        _windowsClose = windowsClose;
        _hasContext = hasContext;
    }

    /// <summary>How many decisions and rewards have been answered.</summary>
    public int Answers => _decisions.Count + _purchases.Count;

    /// <param name="server">Where to create the agent.</param>
    /// <param name="windowsClose">Whether decisions settle during the test. If not, every purchase must count.</param>
    /// <param name="hasContext">Whether it learns from each subject's device.</param>
    public static async Task<Shoppers> Create(Api server, bool windowsClose, bool hasContext = false)
    {
        var agent = await server.Create(
            "{ arms: [a, b, c], seed: 1, combine: sum, defaultReward: 0, control: a, holdout: 0.2, minProbability: 0.1, "
            + $"sticky: 1d, rewardWindow: {(windowsClose ? "2s" : "1d")}, model: {(hasContext ? "contextual" : "auto")} }}");
        return new Shoppers(agent, windowsClose, hasContext);
    }

    /// <summary>
    /// Lets subjects come, return and buy. Their decisions have no ids, so only the subject keeps a retry from counting.
    /// </summary>
    /// <param name="caller">Makes the subjects' names and the random choices its own.</param>
    /// <param name="post">Posts a body to a path until it is answered.</param>
    /// <param name="stops">Whether to end.</param>
    public async Task Call(int caller, Func<string, object, Task<Answer>> post, Func<bool> stops)
    {
        var random = new Random(caller);
        List<(string Subject, int Price)> planned = [];
        for (var count = 0; !stops(); count++)
        {
            var newcomer = $"{caller}-{count}";
            _decisions[newcomer] = await Decide(newcomer);
            foreach (var price in Prices.Where(_ => random.Next(2) == 0))
                planned.Insert(random.Next(planned.Count + 1), (newcomer, price));

            var returning = $"{caller}-{random.Next(count + 1)}";
            Assert.Equal(_decisions[returning], await Decide(returning));

            while (planned.Count > OpenSubjects)
            {
                await Buy(planned[0].Subject, planned[0].Price);
                planned.RemoveAt(0);
            }
        }

        async Task<Chosen> Decide(string subject) =>
            (await post($"{_agent}/decisions", RequestOf(subject))).Json.Deserialize<Chosen>(JsonSerializerOptions.Web)!;

        async Task Buy(string subject, int price)
        {
            var answer = await post($"{_agent}/rewards", Reward(subject, price, namesSubject: random.Next(2) == 0));
            _purchases.Add(new Purchase(subject, price, answer["status"]));
        }
    }

    /// <summary>Checks that the log and the results hold just what was answered, even after every reward is sent again.</summary>
    public async Task Audit(Api server)
    {
        Assert.Contains(_purchases, purchase => purchase.Status == "accepted");
        foreach (var some in _purchases.Chunk(RewardsPerRequest))
        {
            var again = await server.Post($"{_agent}/rewards", some.Select(each => Reward(each.Subject, each.Price, true)));
            Assert.All(again.Json["results"]!.AsArray(), result => Assert.Equal("duplicate", (string?)result!["status"]));
        }

        List<Row> log = [];
        await Check.Eventually(async () =>
        {
            log = [.. (await server.Log(_agent)).Select(Row.Parse)];
            return !_windowsClose || log.TrueForAll(row => row.IsClosed);
        });
        Assert.Equal(
            _decisions.Select(each => (each.Key, each.Value)).OrderBy(each => each.Key),
            log.Select(row => (row.Subject, row.Decision)).OrderBy(each => each.Subject));

        var purchases = _purchases.ToLookup(purchase => purchase.Subject);
        Assert.All(log, row => CheckSum(row, purchases[row.Subject]));
        Assert.All(log, row => Assert.Equal(_hasContext ? $"{{device:{DeviceOf(row.Subject)}}}" : "", row.Context));
        await CheckResults(server, log);
    }

    private static string DeviceOf(string subject) => subject[^1] % 2 == 0 ? "phone" : "desktop";

    private object RequestOf(string subject) =>
        _hasContext ? new { subject, context = new { device = DeviceOf(subject) } } : new { subject };

    private object Reward(string subject, int price, bool namesSubject) => namesSubject
        ? new { subject, id = $"order-{price}", value = price }
        : new { decision = _decisions[subject].Id, id = $"order-{price}", value = price };

    private void CheckSum(Row row, IEnumerable<Purchase> purchases)
    {
        var counted = 0;
        foreach (var purchase in purchases)
        {
            var times = row.Sum / purchase.Price % 10;
            counted += times * purchase.Price;

            // A duplicate's first answer was lost, so where windows close it may have been late.
            if (purchase.Status == "duplicate" && _windowsClose)
                Assert.InRange(times, 0, 1);
            else
                Assert.Equal(purchase.Status == "late" && _windowsClose ? 0 : 1, times);
        }

        Assert.Equal(counted, row.Sum);
    }

    private async Task CheckResults(Api server, List<Row> log)
    {
        var results = await server.Get($"{_agent}/results");
        var arms = log.GroupBy(row => row.Decision.Arm).OrderBy(arm => arm.Key).ToList();
        Assert.Equal(arms.Select(rows => (double)rows.Count()), results.Arms("decisions"));
        Assert.Equal(arms.Select(rows => (double)rows.Count(row => row.IsClosed)), results.Arms("settled"));
        Assert.Equal(arms.Select(rows => (double)rows.Count(row => row.Sum > 0)), results.Arms("rewarded"));
        Assert.Equal(arms.Select(rows => (double)rows.Sum(row => row.Sum)), results.Arms("sum"));
        Assert.Equal(log.Count(row => row.IsHoldout), (int)results.Json["holdout"]!["decisions"]!);
    }

    private sealed record Purchase(string Subject, int Price, string Status);

    private sealed record Row(string Subject, Chosen Decision, int Sum, bool IsHoldout, string Context, bool IsClosed)
    {
        public static Row Parse(string[] cells) => new(
            Subject: cells[8],
            new Chosen(cells[1], cells[2], double.Parse(cells[3], provider: null)),
            Sum: cells[5] == "rewarded" ? int.Parse(cells[4], provider: null) : 0,
            IsHoldout: bool.Parse(cells[9]),
            Context: cells[11].Replace("\"", ""),
            IsClosed: bool.Parse(cells[12]));
    }
}
