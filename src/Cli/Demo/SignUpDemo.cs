using PsOrleans.Bandits;
using PsOrleans.Client;
using PsOrleans.Contracts;

namespace PsOrleans.Cli;

/// <summary>A simulated test of three sign-up pages. Only the visitors who sign up are reported, a little later.</summary>
internal sealed class SignUpDemo(IAgentClient agent)
{
    public const string Name = "demo-signup";

    // The first visitors come faster, so that there is an answer within a minute.
    private const int EarlyVisitors = 12_000;
    private const int EarlyVisitorsPerTick = 50;
    private const int VisitorsPerTick = 10;

    private const int MaxTicksToSignUp = 6;

    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(200);

    private static readonly OrderedDictionary<string, double> TrueRates = new()
    {
        ["current-page"] = 0.05,
        ["short-form"] = 0.07,
        ["free-trial"] = 0.16,
    };

    private readonly Rng _rng = new(seed: 5);
    private readonly PriorityQueue<string, long> _signUpsByTick = new();

    public static IEnumerable<string> Arms => TrueRates.Keys;

    public Task Create() => agent.PutAsync(Arms, new AgentSettings
    {
        DefaultReward = 0,
        RewardWindow = TimeSpan.FromSeconds(5),
        Control = Arms.First(),
        Holdout = 0.15,
        MinProbability = 0.1,
        Retention = TimeSpan.FromMinutes(10),
    });

    public async Task Feed(CancellationToken stopping)
    {
        // An earlier run's visitors must not come back.
        var run = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        using var timer = new PeriodicTimer(TickInterval);
        var visitors = 0L;
        for (var tick = 0L; !stopping.IsCancellationRequested; tick++)
        {
            var count = visitors < EarlyVisitors ? EarlyVisitorsPerTick : VisitorsPerTick;
            string[] subjects = [.. Enumerable.Range(0, count).Select(index => $"visitor-{run}-{visitors + index}")];
            visitors += count;
            try
            {
                await Task.WhenAll(ReportSignUps(tick), Visit(subjects, tick));
            }
            catch (ServingException)
            {
                // The agent was deleted, or the database is unavailable. The next visitors try again.
            }

            await timer.WaitForNextTickAsync(CancellationToken.None);
        }
    }

    private async Task Visit(string[] subjects, long tick)
    {
        var requests = subjects.Select(subject => new DecisionRequest { Subject = subject });
        var decisions = await Task.WhenAll(requests.Select(request => agent.DecideAsync(request)));
        foreach (var (subject, decision) in subjects.Zip(decisions))
        {
            if (_rng.NextDouble() < TrueRates.GetValueOrDefault(decision.Arm))
                _signUpsByTick.Enqueue(subject, tick + (long)(MaxTicksToSignUp * _rng.NextDouble()));
        }
    }

    private Task ReportSignUps(long tick)
    {
        List<Reward> rewards = [];
        while (_signUpsByTick.TryPeek(out _, out var due) && due <= tick)
            rewards.Add(new Reward { Subject = _signUpsByTick.Dequeue(), Value = 1 });
        return rewards is [] ? Task.CompletedTask : agent.RewardAsync(rewards);
    }
}
