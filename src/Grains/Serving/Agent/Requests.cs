using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>
/// Checks what can be checked of a request without its agent. Each returns the ids that the journal must be asked for.
/// </summary>
internal static class Requests
{
    public static string[] Check(DecisionRequest request)
    {
        Names.CheckId(request.Id, new("id"));
        new Field("arms").Require(
            request.Arms is not { Count: 0 }, "the list is empty. Offer an arm, or leave it out to offer all.");
        new Field("arms").RequireAtMost(request.Arms?.Count ?? 0, Limits.RequestItems, "items");
        return request.Id is null ? [] : [request.Id];
    }

    public static string[] Check(Reward[] rewards)
    {
        default(Field).RequireAtMost(rewards.Length, Limits.RequestItems, "rewards");
        foreach (var (index, reward) in rewards.Index())
            Names.CheckId(reward.Decision ?? "", PlaceOf(rewards, index)["decision"]);
        return Array.ConvertAll(rewards, reward => reward.Decision);
    }

    public static string[] Check(ObservationBatch batch)
    {
        Names.CheckId(batch.Id, new("id"));
        new Field("observations").RequireAtMost(batch.Observations.Count, Limits.RequestItems, "observations");
        return batch.Id is null ? [] : [batch.Id];
    }

    public static Field PlaceOf(Reward[] rewards, int index) => rewards.Length == 1 ? default : default(Field)[index];
}
