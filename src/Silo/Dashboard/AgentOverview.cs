using System.Text.Json.Nodes;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>What the dashboard knows of one agent, and how that agent's figures are written.</summary>
/// <param name="History">Its beliefs.</param>
/// <param name="Results">What its arms have earned.</param>
/// <param name="Description">Its model and settings, as the API gives them.</param>
internal sealed record AgentOverview(AgentHistory History, AgentResults Results, JsonNode Description)
{
    private static readonly AgentResults NoResults = new()
    {
        Leader = null,
        Conclusion = "Its results appear once every silo has been upgraded.",
        Control = null,
        RewardsAreBinary = false,
        Arms = [],
        Holdout = null,
        Warnings = [],
    };

    public AgentState State => History.State;

    /// <summary>Whether there is anything to chart. Only listed arms have a history.</summary>
    public bool HasHistory => History.Samples is [_, .., { ArmIds: [_, ..] }];

    public bool HasRewards => State.Rewards + State.Observations > 0;

    public bool IsContextual => State.Fields is not null;

    public bool Minimizes => Setting("goal") == "minimize";

    public bool SumsRewards => Setting("combine") == "sum";

    public double? DefaultReward => (double?)Description["defaultReward"];

    /// <summary>Whether its means are rates. Until a reward has come, the settings and any observed means must tell.</summary>
    public bool IsRate { get; } = Results.RewardsAreBinary && (History.State.Rewards > 0
        || (Description["defaultReward"] is not null
            && (string?)Description["combine"] != "sum"
            && History.State.Arms.All(arm => Math.Abs(arm.Mean) <= 1)));

    /// <summary>Whether it looks like a test on people, most of whom report nothing.</summary>
    public bool HasVisitors => !Minimizes && (IsRate || DefaultReward is not null);

    public string DecisionNoun => HasVisitors ? "visitor" : "decision";

    public string Totals
    {
        get
        {
            var rewards = HasVisitors && IsRate
                ? Numbers.Count(Results.Arms.Sum(arm => arm.Sum), "conversion")
                : Numbers.Count(State.Rewards, "reward");
            var observations = State.Observations > 0 ? $", {Numbers.Count(State.Observations, "observation")}" : "";
            return $"{Numbers.Count(State.Decisions, DecisionNoun)}, {rewards}{observations}";
        }
    }

    /// <summary>The agent's path in the API, from the dashboard's.</summary>
    public string ApiPath => $"v1/agents/{Uri.EscapeDataString(State.Name)}";

    public static async Task<AgentOverview> Read(IAgentGrain agent)
    {
        var history = await agent.GetHistory();
        var results = history.IsFromFirstRelease ? NoResults : await agent.GetResults();
        return new AgentOverview(history, results, JsonNode.Parse(await agent.GetDescription(hasAllSettings: true))!);
    }

    /// <summary>A setting as text, which is empty if it is not set.</summary>
    public string Setting(string key) => Description[key]?.ToString() ?? "";

    /// <summary>A mean reward, as a percentage or to about four figures.</summary>
    public string MeanText(double value) => IsRate ? $"{100 * value:0.00}%" : Math.Abs(value) switch
    {
        >= 1000 => $"{value:N0}",
        >= 100 => $"{value:N1}",
        >= 1 => $"{value:N2}",
        _ => $"{value:G3}",
    };

    /// <summary>Keeps a believed mean to what the rewards allow: a rate from 0 to 1, and most amounts at 0 or over.</summary>
    public double Clamp(double mean)
    {
        if (IsRate)
            return Math.Clamp(mean, 0, 1);
        var isNeverNegative = History.LowestReward >= 0 && !(DefaultReward < 0) && State.Arms.All(arm => arm.Mean >= 0);
        return isNeverNegative ? Math.Max(0, mean) : mean;
    }
}
