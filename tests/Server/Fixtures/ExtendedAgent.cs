using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

/// <summary>A caller of one of the <see cref="ExtendedSample"/>'s agents. A visitor's number fixes all that it sends.</summary>
internal sealed class ExtendedAgent(Served served, Api api, string name)
{
    /// <summary>The first of the visitors that came after an agent's last checkpoint.</summary>
    public const int FirstLateVisitor = 100;

    private const int LateVisitors = 4;

    private static readonly TimeSpan UsualPause = TimeSpan.FromSeconds(1);

    public SampleAgent Basic { get; } = new(served, api, name);

    /// <summary>Whether it asks for rankings, which include arms that the agent does not list.</summary>
    public bool Ranks => name.StartsWith("ranking", StringComparison.Ordinal);

    /// <summary>Asks for the visitors' decisions in one list.</summary>
    public async Task<JsonArray> Decide(int first, int count) =>
        (await api.Post($"{name}/decisions", Enumerable.Range(first, count).Select(Request))).Json["results"]!.AsArray();

    /// <summary>Asks for a visitor's decision by its subject alone.</summary>
    public async Task<JsonNode> DecideAgain(int visitor)
    {
        var request = Request(visitor);
        request.Remove("id");
        return (await api.Post($"{name}/decisions", request)).Json;
    }

    /// <summary>Rewards two visitors in three, and half of those twice.</summary>
    public async Task<JsonNode> Reward(int first, int count)
    {
        var rewards = Enumerable.Range(first, count).SelectMany(visitor => Enumerable.Range(1, visitor % 3).Select(order =>
            new
            {
                decision = Ranks ? $"visit-{visitor}" : null,
                subject = Ranks ? null : $"visitor-{visitor}",
                id = $"order-{order}",
                value = name == "sums" ? 2.5 * order : 1,
            }));
        return (await api.Post($"{name}/rewards", rewards)).Json;
    }

    /// <summary>Makes the visitors' decisions, and rewards them after a pause.</summary>
    public async Task Visit(int first, int count, TimeSpan? pause = null)
    {
        await Decide(first, count);
        served.Clock.Advance(pause ?? UsualPause);
        await Reward(first, count);
    }

    /// <summary>Checkpoints, adds visits that only the journal has, and unloads the agent.</summary>
    public async Task Finish(TimeSpan? pause = null)
    {
        await Basic.Checkpoint();
        await Visit(FirstLateVisitor, LateVisitors, pause);
        await Basic.Unload();
    }

    private JsonObject Request(int visitor)
    {
        var request = new JsonObject
        {
            ["id"] = $"visit-{visitor}",
            ["subject"] = $"visitor-{visitor}",
            ["context"] = new JsonObject { ["device"] = visitor % 2 == 0 ? "phone" : "desktop", ["age"] = 20 + (visitor % 50) },
        };
        if (Ranks)
        {
            var story = $"story-{visitor % 2}";
            request["arms"] = new JsonArray("1", "2", story);
            request["features"] = new JsonObject { [story] = new JsonObject { ["topic"] = "sport", ["words"] = 500 + visitor } };
            request["count"] = 2;
        }

        return request;
    }
}
