using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

internal static class ContextTables
{
    /// <summary>Arm a pays 1 on a phone and arm b on a desktop, and otherwise they pay 0. The age is noise.</summary>
    public static RewardTable Devices(int rows, bool withContexts = true)
    {
        var rng = new Rng(1);
        var isPhone = Enumerable.Range(0, rows).Select(_ => rng.Next(2) == 0).ToList();
        var rewards = isPhone.SelectMany(phone => new[] { phone ? 1.0 : 0, phone ? 0 : 1 }).ToArray();
        var contexts = isPhone.ConvertAll(phone =>
            new JsonObject { ["device"] = phone ? "phone" : "desktop", ["age"] = rng.Next(80) });
        return withContexts ? new RewardTable(["a", "b"], rewards, contexts) : new RewardTable(["a", "b"], rewards);
    }
}
