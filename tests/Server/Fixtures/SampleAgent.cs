using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>A caller of one of the sample's agents. Its rewards are 0 or 1, and the same on every run.</summary>
internal sealed class SampleAgent(Served served, Api api, string name)
{
    /// <summary>The id of an agent's first observations.</summary>
    public const string FirstBatch = "past";

    /// <summary>Selects the rows of the agent whose name is the parameter @0.</summary>
    public const string OwnRows = "agent = (SELECT number FROM agents WHERE name = @0)";

    private static readonly string[] Arms = ["1", "2", "3"];

    private readonly Random _random = new(1);
    private int _decisions;

    public string Name => name;

    public Api Api => api;

    /// <summary>Each arm's probability of a 1.</summary>
    public double[] Rates { get; set; } = [0.2, 0.35, 0.7];

    /// <summary>What the ids that it chooses start with.</summary>
    public string IdPrefix { get; init; } = "";

    private bool SendsFeatures => name.EndsWith("-varying", StringComparison.Ordinal);

    public async Task Put(string yaml) => Assert.Equal(name, (await api.Put(name, Make.Json(yaml)))["name"]);

    public async Task PutArm(string arm, string yaml) =>
        Assert.Equal(name, (await api.Put($"{name}/arms/{arm}", Make.Json(yaml)))["name"]);

    public async Task DeleteArm(string arm) => Assert.Equal(204, (await api.Delete($"{name}/arms/{arm}")).Status);

    /// <summary>The server chooses the id of every third decision.</summary>
    public Task<Chosen> Decide(string[]? arms = null)
    {
        _decisions++;
        var id = _decisions % 3 == 0 ? null : $"{IdPrefix}{_decisions}";
        var features = SendsFeatures ? (arms ?? Arms).ToDictionary(arm => arm, _ => DrawFeatures()) : null;
        return api.Decide(name, new { id, arms, features });
    }

    /// <summary>Makes a decision that gets no reward.</summary>
    public Task LeaveOpen() => Decide();

    public Task<string> Reward(Chosen decision) => api.Reward(name, decision.Id, DrawReward(decision.Place));

    /// <summary>Makes decisions, each after an interval, and rewards each at once.</summary>
    public async Task<List<Chosen>> Play(int count, TimeSpan interval = default)
    {
        List<Chosen> decisions = [];
        while (decisions.Count < count)
        {
            served.Clock.Advance(interval);
            decisions.Add(await Decide());
            Assert.Equal("accepted", await Reward(decisions[^1]));
        }

        return decisions;
    }

    /// <summary>Sends one batch of observations, of the arms in turn, and gives what became of it.</summary>
    public async Task<string> Observe(int count, string? id = null)
    {
        var observations = Enumerable.Range(0, count).Select(step => step % Arms.Length).Select(arm =>
            new { arm = Arms[arm], value = DrawReward(arm), features = SendsFeatures ? DrawFeatures() : null });
        return (await api.Post($"{name}/observations", new { id, observations }))["status"];
    }

    public async Task Checkpoint() => await (await served.Grain(name)).Checkpoint();

    public async Task Unload() => await (await served.Grain(name)).Unload();

    public Task<string> ReadSnapshot() =>
        served.Database.Read(session =>
            CompressedText.Read(session.Scalar($"SELECT state FROM snapshots WHERE {OwnRows}", name))!);

    private int DrawReward(int arm) => _random.NextDouble() < Rates[arm % Rates.Length] ? 1 : 0;

    private double[] DrawFeatures() => [_random.Next(-8, 9) / 4.0, _random.Next(-8, 9) / 4.0];
}
